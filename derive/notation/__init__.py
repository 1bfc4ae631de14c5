"""The formula tree: reading it, printing it, evaluating it; quantities and units."""
