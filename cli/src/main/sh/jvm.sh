# Sourced by the launchers. Sets $java, the $flags that every run needs, and the user's $options.

fail() {
  printf 'conjugo: %s\n' "$1" >&2
  exit 2
}

# On Windows, Java knows nothing of the shell's /c/folder, but both know C:/folder.
case $OSTYPE in
  msys* | cygwin*)
    native() { cygpath -m "$1"; }
    path_separator=';'
    ;;
  *)
    native() { printf '%s\n' "$1"; }
    path_separator=:
    ;;
esac

lib=${BASH_SOURCE[0]%/*}

# A bundle has its own Java.
if [[ -x $lib/../runtime/bin/java ]]; then
  java=${lib%/*}/runtime/bin/java
elif [[ -n ${JAVA_HOME:-} ]]; then
  java=$JAVA_HOME/bin/java
  [[ -x $java ]] || fail "JAVA_HOME is $JAVA_HOME, which has no bin/java"
else
  java=$(command -v java) || fail "Java 17 or newer is needed: put java on PATH or set JAVA_HOME"
fi

# Asking java for its version would cost as much as a small solve, so callers do it on first use.
require_java_17() {
  local pattern='version "([0-9]+)'
  [[ $("$java" -version 2>&1) =~ $pattern ]] && ((BASH_REMATCH[1] >= 17)) ||
    fail "$java is not Java 17 or newer; set JAVA_HOME to one that is"
}

# Under the C locale, Java on Linux cannot open a file whose name is not ASCII.
case $OSTYPE:${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
  linux*:C | linux*:POSIX) export LC_ALL=C.UTF-8 ;;
esac

# add_flags NAME: those in the file NAME.options, one on each line.
add_flags() {
  local line
  while IFS= read -r line; do
    [[ $line != -* ]] || flags+=("$line")
  done <"$lib/$1.options"
}

flags=()
add_flags jvm

huge_pages=/sys/kernel/mm/transparent_hugepage/enabled
if [[ $OSTYPE == linux* && -r $huge_pages ]] && read -r modes <"$huge_pages" && [[ $modes != *'[never]'* ]]; then
  flags+=(-XX:+UseTransparentHugePages)
fi

# Split at blanks, with no file name expansion. They come last, and so override ours.
options=()
read -r -d '' -a options <<<"${JAVA_OPTS:-}" || true
