"""The frozen `Problem`, its TOML reader, and the checks of dimension and sense."""
