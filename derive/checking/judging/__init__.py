"""Whether each equation is true, follows from an earlier mistake, or makes a new one."""
