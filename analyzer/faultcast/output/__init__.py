"""What every report is made of: terminal text, JSON, CSV, SVG and plots."""
