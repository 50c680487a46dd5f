# Sourced from the repository's root. Builds optbook, installs it under the target folder, away from
# the user's own installation and kernels, and sets `python` to an interpreter with the test tools.

cargo build --release
target=$(cargo metadata --no-deps --format-version 1 | sed 's/.*"target_directory":"\([^"]*\)".*/\1/')

export OPTBOOK_BIN="$target/release/optbook"
export OPTBOOK_HOME="$target/tests/home"
export JUPYTER_DATA_DIR="$target/tests/jupyter"
export JUPYTER_CONFIG_DIR="$target/tests/jupyter-config"
export OPTBOOK_PROGRESS=off
unset JUPYTER_PATH JUPYTER_RUNTIME_DIR

python=$("$OPTBOOK_BIN" install --authors --print-python)
