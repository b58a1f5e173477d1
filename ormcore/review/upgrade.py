"""Upgrades an answer of the first form, which packed its situation into three fields.

Documents of versions 1 and 2 have that form, and answers files of version 1.
"""

from contextlib import suppress
from typing import Any

from ormcore.schema import situation_kinds as kinds
from ormcore.schema.situation_kinds import Situation

_PACKED = ("kind", "subjects", "detail")


def upgraded_answer(answer: Any) -> Any:
    """The JSON of an answer with a typed situation. The wrong shape stays, for validation."""
    match answer:
        case {"kind": str(kind), "subjects": [*subjects]} if "situation" not in answer:
            detail = answer.get("detail", "")
            if all(isinstance(text, str) for text in (detail, *subjects)):
                rest = {key: value for key, value in answer.items() if key not in _PACKED}
                return {"situation": unpacked(kind, tuple(subjects), detail).model_dump()} | rest
    return answer


def unpacked(kind: str, subjects: tuple[str, ...], detail: str = "") -> Situation:
    """The situation that three fields stood for. It has the id that they had."""
    with suppress(ValueError, IndexError):
        found = _read(kind, subjects, detail)
        if found and (*found.spelling, found.subjects) == (kind, detail, subjects):
            return found
    return kinds.Unrecognised(name=kind, roles=subjects, detail=detail)


def _read(kind: str, roles: tuple[str, ...], detail: str) -> Situation | None:
    half = len(roles) // 2
    match kind:
        case "repeat":
            return kinds.Repeat(roles=roles, route=detail)
        case "several":
            return kinds.Several(roles=roles)
        case "count":
            return kinds.Count(roles=roles, count=int(detail))
        case "ring":
            return kinds.RingShape.model_validate({"roles": roles, "shape": detail})
        case "comparison":
            return kinds.Ordering.model_validate({"roles": roles, "order": detail})
        case "value":
            return kinds.OneValue(subject=roles[0], value=detail)
        case "size":
            return kinds.Size(subject=roles[0], count=int(detail))
        case "absent" | "together":
            played = int(detail or 0)
            return kinds.Profile.of(roles[:played], roles[played:])
        case "overlap" | "outside" if len(roles) == 2 and not detail:
            played = 2 if kind == "overlap" else 1
            return kinds.Profile.of(roles[:played], roles[played:])
        case "overlap" | "outside" | "disagree" if len(roles) == 2 * half:
            first, second = roles[:half], roles[half:]
            return kinds.TwoSequences(relation=kind, first=first, second=second, route=detail)
    return None
