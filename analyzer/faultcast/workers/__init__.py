"""Work in other processes, so that it uses every core and a crash or a hang costs one task."""
