"""A broken property, and how two of them are told to be of one kind."""

import re
import traceback


class Finding(AssertionError):
    """A case is reduced for as long as it gives a finding of the same `kind` about the same `subject`."""

    def __init__(self, kind, detail, subject=""):
        super().__init__(f"{kind}\n{detail}")
        self.kind, self.subject = kind, subject


def gist(message):
    """An error's code and first words, without the names, numbers and days that vary from case to case."""
    code, text = re.search(r"\[([\w-]+)\]: (.*)", message).groups()
    return " ".join([f"[{code}]", *re.sub(r"`[^`]*`|\S+\[.*?\]|\S*\d\S*", "", text).split()[:4]])


def finding_of(check, case):
    """The property's word for the tally, or its Finding. A traceback is one too."""
    try:
        return check(case)
    except Finding as finding:
        return finding
    except Exception as error:
        where = traceback.extract_tb(error.__traceback__)[-1]
        kind = f"{type(error).__name__} in {where.name}, {where.filename.rpartition('/')[2]}"
        return Finding(kind, "".join(traceback.format_exception(error)[-8:]))
