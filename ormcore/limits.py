"""The sizes past which ormgrid refuses, all well above real use."""

MAX_FILE_BYTES = 32 * 2**20
MAX_NESTING = 100
MAX_ARITY = 12
MAX_GRID_NODES = 2000
MAX_GRID_SIZE = 50  # MaxUserSizePref
MAX_EXAMPLE_VALUES = 10_000
MAX_DRAWN_LOWER_BOUND = 25  # a larger minimum frequency or cardinality is listed as unenforced
