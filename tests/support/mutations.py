"""Seeded damage to model files and typed lines. Most keeps the syntax, to get past parsers."""

import copy
import json
import re

import yaml
from lxml import etree

ODD_TEXTS = [
    "", " ", "0", "-1", "1", "2", "26", "1e999", "9" * 30, "9" * 5000, "²", "nan", "true", "false",
    "{0}", "{1} {0}", "{0} {9}", "{", "-", "{0}- -{1}", "a" * 300, "日本", "<b>&", "#1", "a=b",
    "2020-02-30", "1,500", "Deontic", "(", ")", "(.", "..", "/", "'", "[1..", "ß", "İ", "₂", "\n",
]  # fmt: skip
ODD_VALUES = [None, [], {}, [[]], True, 0, -1, 2, 26, 10**30, 0.5, "\ud800", "\0"]
NOISE = [b"\0", b"\xff", b"<", b"&", b'"', b"\n", b"\t", b":", b"{", b"]", b"*a", b"\xef\xbb\xbf"]


def mutated(data, random):
    """The content of an XML, JSON or YAML file with one to three faults."""
    if random.random() < 0.12:
        return _damaged_bytes(data, random)
    rounds = range(random.choice([1, 1, 2, 3]))
    text = data.decode("utf-8-sig")
    if text.startswith("<"):
        root = etree.fromstring(data)
        for _ in rounds:
            _damage_xml(root, random)
        return etree.tostring(root)
    is_json = text.startswith("{")
    tree = json.loads(text) if is_json else yaml.load(text, yaml.CSafeLoader)
    for _ in rounds:
        _damage_tree(tree, random)
    return (json.dumps(tree) if is_json else yaml.safe_dump(tree, sort_keys=False)).encode()


def _damaged_bytes(data, random):
    start = random.randrange(len(data))
    end = random.choice([start, start + 1, start + 80, len(data)])
    return data[:start] + random.choice([b"", *NOISE]) + data[end:]


def _damage_xml(root, random):
    model = next(root.iter("{*}ORMModel"), root)
    elements = list(model.iter("{*}*"))[1:] or [model]
    one, other = random.choice(elements), random.choice(elements)
    chance = random.random()
    if chance < 0.6 and one.attrib:
        name = random.choice(one.keys())
        peers = [each.get(name) for each in elements if each.tag == one.tag and each.get(name)]
        peers = peers if random.random() < 0.8 else model.xpath("//@*")
        one.set(name, _other_text(one.get(name), peers, random))
    elif chance < 0.7 and len(one) == 0:
        one.text = _other_text(one.text or "", [other.text or ""], random)
    elif chance < 0.75:
        one.tag = other.tag
    elif one.getparent() is None:
        one.clear()
    elif chance < 0.8:
        one.addnext(copy.deepcopy(one))
    elif chance < 0.83:
        other.append(copy.deepcopy(one))
    else:
        one.getparent().remove(one)


def _places(tree, label=""):
    """Each container with one of its keys, and the name of the field that it belongs to."""
    for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
        field = key if isinstance(key, str) else label
        yield tree, key, field
        if isinstance(value, dict | list):
            yield from _places(value, field)


def _damage_tree(tree, random):
    places = list(_places(tree))
    holder, key, field = random.choice(places)
    value, chance = holder[key], random.random()
    peers = [other[at] for other, at, name in places if name == field]
    if chance < 0.25:
        del holder[key]
    elif chance < 0.35 and isinstance(holder, list):
        holder.append(copy.deepcopy(value))
    elif chance < 0.45:
        holder[key] = copy.deepcopy(random.choice(ODD_VALUES))
    elif isinstance(value, str):
        holder[key] = _other_text(value, [each for each in peers if isinstance(each, str)], random)
    else:
        holder[key] = copy.deepcopy(random.choice(peers))


def _other_text(text, peers, random):
    if peers and random.random() < 0.65:
        return str(random.choice(peers))
    return random.choice(ODD_TEXTS) if random.random() < 0.6 else mutated_line(text, peers, random)


def mutated_line(line, others, random):
    """A line with a few of its words and signs dropped, doubled, or taken from elsewhere."""
    pieces = re.findall(r"\w+|\W", line) or [""]
    spare = re.findall(r"\w+|\W", " ".join(map(str, others[:50])))
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(pieces))
        new = random.choice(spare if spare and random.random() < 0.6 else ODD_TEXTS)
        pieces[at] = random.choice(["", new, new + pieces[at], pieces[at] * 2])
    return "".join(pieces)
