"""Mining the log: what each commit did to each line, whatever the settings say."""
