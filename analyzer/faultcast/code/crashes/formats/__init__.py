"""How each runtime prints a stack trace. A module of text has what `base.Format` asks for."""
