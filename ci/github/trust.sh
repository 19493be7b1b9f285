# shellcheck shell=bash
# In a `container:` job the checkout belongs to the runner's user, and git refuses it. actions/checkout trusts
# it for its own step alone. The job asked us to check this folder, so we trust it, and no other.
if ! git rev-parse --git-dir >/dev/null 2>&1; then
  checkout=$(pwd -P)
  until [ -z "$checkout" ] || [ -e "$checkout/.git" ]; do checkout=${checkout%/*}; done
  [ -z "$checkout" ] || git config --global --add safe.directory "$checkout"
fi
