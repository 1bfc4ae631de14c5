"""A wall, a solid cylinder or a solid sphere, by separation of variables."""
