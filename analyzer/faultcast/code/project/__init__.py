"""Which files a project has, and which of them are its product code."""
