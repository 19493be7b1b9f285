"""The chance that two nodes are connected, in a network whose links fail independently."""
