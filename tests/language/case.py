"""Rule files, tables and settings, which can be written to a folder and read back."""

import csv
import json
from dataclasses import dataclass, replace

from indexrules.diagnostics import Source
from indexrules.syntax.parser import parse


@dataclass(frozen=True)
class Case:
    """The rule file to run is index.rules. A table is a list of rows, each a dict of texts."""

    files: dict
    tables: dict
    parameters: dict
    respelt: "Case | None" = None
    """The same case with other parts named, for the property that compares the two."""

    def with_file(self, name, text):
        return replace(self, files=self.files | {name: text})

    def rule_files(self):
        return {name: text for name, text in self.files.items() if name.endswith(".rules")}

    def statements(self, name):
        return parse(Source(name, self.files[name])).statements

    def write(self, folder):
        (folder / "data").mkdir(parents=True, exist_ok=True)
        for name, text in self.files.items():
            (folder / name).write_text(text, encoding="utf-8")
        for name, rows in self.tables.items():
            with open(folder / "data" / f"{name}.csv", "w", newline="") as file:
                writer = csv.DictWriter(file, list(rows[0]))
                writer.writeheader()
                writer.writerows(rows)
        (folder / "parameters.json").write_text(json.dumps(self.parameters))
        if self.respelt:
            self.respelt.write(folder / "respelt")
        return folder / "index.rules"

    @classmethod
    def read(cls, folder):
        files = {path.name: path.read_text("utf-8") for path in folder.iterdir() if path.suffix in (".rules", ".csv")}
        tables = {path.stem: list(csv.DictReader(path.read_text().splitlines())) for path in folder.glob("data/*.csv")}
        respelt = cls.read(folder / "respelt") if (folder / "respelt").is_dir() else None
        return cls(files, tables, json.loads((folder / "parameters.json").read_text()), respelt)

    def settings(self):
        return [word for name, value in self.parameters.items() for word in ("--set", f"{name}={value}")]
