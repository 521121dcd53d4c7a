"""Likely slips, which leave a rule file valid."""
