# shellcheck shell=sh
# How qplane starts Java. The archive's bin/qplane and the checkout's ./qplane both read this file.

fail() {
  printf 'qplane: %s\n' "$1" >&2
  exit 1
}

# Sets java and java_version, or ends with advice.
find_java() {
  advice='Install Java 17 or later, or set JAVA_HOME to it.'
  if [ -n "${JAVA_HOME:-}" ]; then
    java=$JAVA_HOME/bin/java
    [ -x "$java" ] || fail "JAVA_HOME is $JAVA_HOME, which has no bin/java. $advice"
  else
    java=$(command -v java) || fail "java was not found. $advice"
  fi

  # Asking Java costs a start-up, so ask only one that has no release file, such as a shim.
  release=$(readlink -f "$java") || release=$java
  release=${release%/bin/java}/release
  if [ -f "$release" ]; then
    java_version=$(sed -n 's/^JAVA_VERSION="\(1\.\)\{0,1\}\([0-9]*\).*/\2/p' "$release")
  else
    java_version=$("$java" -version 2>&1 | sed -n 's/^[a-z]* version "\(1\.\)\{0,1\}\([0-9]*\).*/\2/p')
  fi
  [ -n "$java_version" ] || fail "$java does not tell its version. $advice"
  [ "$java_version" -ge 17 ] || fail "$java is Java $java_version. $advice"
}

# Sets options to what suits a command.
choose_options() {
  options='' heap='' collector=-XX:+UseSerialGC
  case $1 in
    serve | demo)
      # G1, since collecting a long queue in one pause could outlast a lease or cause a failover.
      options=-XX:MaxNewSize=64m heap=-Xms256m collector=-XX:+UseG1GC
      ;;
    solve | simulate | evaluate | bench)
      # A small young generation keeps pauses short, and resident memory independent of the RAM.
      options=-XX:MaxNewSize=64m heap=-Xms256m
      ;;
    agent | circuit | partition) ;;
    *)
      # These end before the optimising compiler could pay off.
      options='-XX:TieredStopAtLevel=1 -XX:-UsePerfData'
      ;;
  esac

  # Java refuses two collectors, and a heap that starts above its limit.
  own="${QPLANE_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}"
  case $own in
    *UseSerialGC* | *UseParallelGC* | *UseG1GC* | *UseZGC* | *UseShenandoahGC*) collector='' ;;
  esac
  case $own in
    *-Xmx* | *MaxHeapSize* | *MaxRAM*) heap='' ;;
  esac
  options="$options $heap $collector"

  # Java's own warnings would land among the JSON on standard output.
  options="$options -Xlog:disable -Xlog:all=warning:stderr -XX:+DisplayVMOutputToStderr"
  if [ "$java_version" -ge 24 ]; then
    options="$options --enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow"
  fi
}

# Replaces this process with qplane. Takes the launcher, the class path, and then the arguments.
launch() {
  launcher=$1
  libraries=$2${QPLANE_CLASSPATH:+:$QPLANE_CLASSPATH}
  shift 2
  choose_options "${1:-}"

  # In the C locale Java garbles arguments and file names beyond ASCII, such as 5µs.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C | POSIX) export LC_ALL=C.UTF-8 ;;
  esac

  # glibc would keep what SCIP's threads have freed in eight pools for each core.
  export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-2}"

  set -f
  # shellcheck disable=SC2086 # Both are lists of words.
  exec "$java" $options ${QPLANE_JAVA_OPTS:-} "-Dqplane.launcher=$launcher" \
    -cp "$libraries" io.qplane.app.Main "$@"
}
