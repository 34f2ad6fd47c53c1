"""Results for people to read, drawn only from what the checker verified."""
