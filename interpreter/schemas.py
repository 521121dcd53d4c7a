"""Validates users' YAML and TOML documents against the JSON Schemas in grammar/."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from . import limits
from .diagnostics import Diagnostic, RulesError, file_error, nearest
from .files import read_text, shipped_folder

LineOf = Callable[[Sequence[object]], int | None]
_DEEPEST_YAML = 50


@cache
def _validator(schema: str) -> Any:
    from jsonschema import Draft202012Validator

    return Draft202012Validator(json.loads((shipped_folder("grammar") / f"{schema}.schema.json").read_bytes()))


def validate(document: object, schema: str, path: Path, line_of: LineOf) -> None:
    from jsonschema.exceptions import best_match

    found = []
    for outer in _validator(schema).iter_errors(document):
        failure = best_match([outer])
        place, remedy = list(failure.absolute_path), failure.schema.get("description", f"See {schema}.schema.json.")
        if failure.validator == "additionalProperties" and "properties" in failure.schema:
            odd = next(key for key in failure.instance if key not in failure.schema["properties"])
            place, said = [*place, odd], f"There is no setting `{odd}`."
            remedy = nearest(
                odd, failure.schema["properties"], f"Use one of: {', '.join(failure.schema['properties'])}."
            )
        else:
            said = f"{'.'.join(map(str, place)) or 'The document'}: {failure.message[:200]}."
        found.append(Diagnostic("schema", said, remedy, path=str(path), row=line_of(place)))
    if found:
        raise RulesError(*found[:20])


def load_toml(path: Path, schema: str) -> dict[str, Any]:
    text = read_text(path, limits.YAML_BYTES)
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as failure:
        line = re.search(r"line (\d+)", str(failure))
        remedy = "Put text in straight quotes; write a Windows path in single quotes, or with `/`."
        raise file_error(
            "syntax", path, int(line[1]) if line else None, f"This is not TOML: {failure}.", remedy
        ) from None

    def line_of(place: Sequence[object]) -> int | None:
        position = 0
        for key in (key for key in place if isinstance(key, str)):
            position = max(text.find(key, position), position)
        return text.count("\n", 0, position) + 1

    validate(document, schema, path, line_of)
    return document


def load_yaml(path: Path, schema: str) -> tuple[Any, LineOf]:
    """Every scalar stays text, so that NA, ON, TRUE and 0700 mean what was written."""
    import yaml

    text = read_text(path, limits.YAML_BYTES)
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        depth = 0
        for event in yaml.parse(text, loader):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > _DEEPEST_YAML:
                raise file_error("limit", path, None, f"The document nests over {_DEEPEST_YAML} deep.", "Flatten it.")
        root = yaml.compose(text, loader)
    except yaml.YAMLError as failure:
        mark = getattr(failure, "problem_mark", None)
        said = f"This is not YAML: {getattr(failure, 'problem', failure)}."
        raise file_error(
            "syntax", path, mark and mark.line + 1, said, "Indent with spaces, and quote text that has `: ` in it."
        ) from None
    lines: dict[tuple[object, ...], int] = {}

    def plain(node: Any, place: tuple[object, ...]) -> Any:
        lines[place] = node.start_mark.line + 1
        if len(lines) > limits.YAML_NODES or len(place) > _DEEPEST_YAML:
            said = f"With its aliases written out, the document has over {limits.YAML_NODES:,} entries or has no end."
            raise file_error("limit", path, lines[place], said, "Use fewer aliases.")
        if isinstance(node, yaml.SequenceNode):
            return [plain(item, (*place, position)) for position, item in enumerate(node.value)]
        if not isinstance(node, yaml.MappingNode):
            return node.value
        entries: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode) or key.value in entries:
                raise file_error(
                    "schema",
                    path,
                    key.start_mark.line + 1,
                    "This key is repeated or is not text.",
                    "Give each key once.",
                )
            entries[key.value] = plain(value, (*place, key.value))
        merged = entries.pop("<<", {})
        return (merged if isinstance(merged, dict) else {}) | entries

    def line_of(place: Sequence[object]) -> int | None:
        return next((lines[key] for size in range(len(place), -1, -1) if (key := tuple(place[:size])) in lines), None)

    document = plain(root, ()) if root else None
    validate(document, schema, path, line_of)
    return document, line_of
