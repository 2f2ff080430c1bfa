"""How much a file may hold. A table of 300,000 areas takes a small part of each."""

FILE_BYTES = 200 * 2**20
#: In an archive. Django takes as many in one request.
FILES = 100
UNPACKED_BYTES = 1024 * 2**20
ROWS = 2_000_000
COLUMNS = 2_000
CELLS = 20_000_000
FIGURES = 5_000_000
#: What the process that opens a workbook may use.
READ_SECONDS = 300
READ_MEMORY_BYTES = 3 * 2**30
#: What checking the cells may take, in seconds: a start, and more for each million of them.
CHECK_SECONDS = 120
CHECK_SECONDS_PER_MILLION = 60
#: Checking stops at this many errors.
ERRORS = 10_000
