"""The mathematics that several kinds of model share: no files, no git, no printing."""
