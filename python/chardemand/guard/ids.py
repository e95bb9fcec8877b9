"""Ids that may be one firm's, spelled in two ways."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

from chardemand.guard.issues import Issue
from chardemand.guard.profile import Profile
from chardemand.inputs.cells.text import plain_text


def as_seen(firm_id: str) -> str:
    """The id less what a reader cannot see, or would not mind: case, kinds of space and of dash."""
    if not firm_id.isascii():
        letters = unicodedata.normalize("NFKC", firm_id)
        kinds = ((letter, unicodedata.category(letter)) for letter in letters)
        firm_id = "".join("-" if kind == "Pd" else one for one, kind in kinds if kind != "Cf")
    return " ".join(plain_text(firm_id).casefold().split())


def skeleton(firm_id: str) -> str:
    """What vendors agree on, who write BRK.B or BRK-B, and 001004 or 1004."""
    return "".join(filter(str.isalnum, as_seen(firm_id))).lstrip("0")


def similar_id_issues(profile: Profile, firm_ids: Iterable[str]) -> Iterator[Issue]:
    spellings = defaultdict(list)
    for firm_id in sorted(firm_ids):
        spellings[as_seen(firm_id)].append(firm_id)
    if alike := [ids for ids in spellings.values() if len(ids) > 1]:
        example = " and ".join(map(_spelled_out, alike[0][:2]))
        column, action = profile.column_name("firm_id"), "kept as different firms"
        yield Issue("similar_ids", column, "warning", sum(map(len, alike)), example, action)


def _spelled_out(firm_id: str) -> str:
    return "".join(one if one.isprintable() else f"<U+{ord(one):04X}>" for one in firm_id)
