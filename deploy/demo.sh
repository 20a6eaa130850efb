# shellcheck shell=sh disable=SC2154
# Read by `deploy/run --demo`, just before it becomes the server.

# The demo must not reach a real database or directory, or be reached from elsewhere.
for setting in $(env | sed -n 's/^\(COUNTERSIGN_[A-Z0-9_]*\)=.*/\1/p'); do
  case $setting in
    COUNTERSIGN_PORT | COUNTERSIGN_JAVA_OPTIONS) ;;
    *) unset "$setting" ;;
  esac
done
COUNTERSIGN_HOME=$(mktemp -d "${TMPDIR:-/tmp}/countersign-demo-XXXXXX")
export COUNTERSIGN_HOME

# The clients watch this process, and when it ends they delete the home and end too.
"$java" -Xmx128m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -cp "$target/countersign-launcher.jar:$root/cli/target/countersign.jar" \
  dev.countersign.demo.Demo "$$" "$COUNTERSIGN_HOME" "http://127.0.0.1:${COUNTERSIGN_PORT:-8080}" &
