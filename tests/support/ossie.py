"""A small Ossie ontology for tests."""

from pathlib import Path

from ormcore.formats.load import load_bytes

SHOP = """\
version: 0.2.0.dev0
name: Shop
requires: ["COUNT[Store] <= 40"]
ontology:
- concept: Code
  type: ValueType
  extends: [String]
- concept: Amount
  type: ValueType
  extends: [Decimal]
- concept: Price
  type: ValueType
  extends: [Amount]
  requires: [0 < Price, Price <= 500]
- concept: Store
  type: EntityType
  identify_by: [no]
  relationships:
  - name: no
    roles: [concept: Code]
    verbalizes: ["{Store} has {Code}"]
  - name: supplies
    roles: [{concept: Store, name: branch}]
    verbalizes: ["{Store} supplies {Store:branch}", "{Store:branch} is supplied by {Store}"]
    requires: [Store != branch]
  - name: opens
    roles: [concept: Date]
    multiplicity: ManyToOne
    verbalizes: ["{Store} opens on {Date}"]
  - name: closes
    roles: [concept: Date]
    multiplicity: ManyToOne
    verbalizes: ["{Store} closes on {Date}"]
- concept: Outlet
  type: EntityType
  extends: [Store]
- concept: Item
  type: EntityType
  identify_by: [code, store]
  relationships:
  - name: code
    roles: [concept: Code]
    verbalizes: ["{Item} has {Code}"]
  - name: store
    roles: [concept: Store]
    verbalizes: ["{Item} belongs to {Store}"]
  - name: active
    verbalizes: ["{Item} is on sale"]
  - name: offered
    roles: [concept: Store]
    verbalizes: ["{Item} is offered in {Store}"]
  - name: sells
    roles: [concept: Store, concept: Price]
    multiplicity: ManyToOne
    verbalizes: ["{Item} sells in {Store} for {Price}"]
"""


def read(text):
    return load_bytes(text.encode(), Path("shop.yaml"))
