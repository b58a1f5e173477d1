"""The core of ormgrid: schemas, trees and the examples that fill them. No Qt, no printing."""
