"""From a file of hand work to formula trees: rows, then tokens, then clauses, then readings."""
