"""How fast failures are dying out, and how many are left."""
