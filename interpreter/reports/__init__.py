"""What a rule file says and needs, written out for a reader."""
