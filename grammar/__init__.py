"""The Lark grammar, the JSON Schemas and the layouts of vendors' exports."""
