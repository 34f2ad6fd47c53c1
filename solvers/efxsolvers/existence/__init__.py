"""Whether complete fair allocations exist: for one instance, and for all instances of a size."""
