"""Why a function has its score, and where its bugs came from."""
