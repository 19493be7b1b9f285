# shellcheck shell=bash
# setup-python's builds find their own library only in the folder that GitHub's runners use. We tell it to leave
# the job's environment alone, so on any other runner our steps have to set the path themselves.
if [ "$(uname)" = Linux ]; then
  export FAULTCAST_USER_LD_LIBRARY_PATH="${LD_LIBRARY_PATH:-}" # The tests get this one.
  export LD_LIBRARY_PATH="${PYTHON%/bin/*}/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
fi
