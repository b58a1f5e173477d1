"""The elements that NORMA has renamed from one format to the next. "|" separates the names.

The first name is that of 2006-04, the long-lived format; the second is that of 2026-07.
"""

from ormcore.schema.constraints import Operator

OBJECTS = "Objects|DomainObjectTypes"
FACTS = "Facts|DomainFactTypes"
ROLES = "FactRoles|Roles"
NESTING = "NestedPredicate|Objectification"
VALUE = "Value|LexicalValue"
INVARIANT_VALUE = "InvariantValue|InvariantLexicalValue"
NESTED_INSTANCE = "ObjectifiedInstance|ObjectifiedFact"
SUPERTYPE_INSTANCE = "SupertypeInstance|SupertypeEntity"

ORDINARY_FACTS = ("Fact", "FactType")
LINK_FACTS = ("ImpliedFact", "ImpliedFactType")
SUBTYPE_FACTS = ("SubtypeFact", "SubtypingFactType")

CONSTRAINTS = "Constraints|ExternalConstraints"  # the second name is that of 2006-01

OPERATORS: dict[str, Operator] = {
    "Equal": "=",
    "NotEqual": "<>",
    "LessThan": "<",
    "LessThanOrEqual": "<=",
    "GreaterThan": ">",
    "GreaterThanOrEqual": ">=",
}
