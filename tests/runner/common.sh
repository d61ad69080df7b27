# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# What the scripts that run tests share.
#
# Tests act as other users, who may be unable to read the checkout. So they run from $work, a folder that
# all can read: src/ is the source tree, stage/ the installed tree, build/ the programs that only tests
# use, and boards/ a copy of $MEDIAGRAPH_BOARDS.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# The build and the tests need Debian's Python and its modules, whichever one the user prefers.
export PATH=/usr/sbin:/usr/bin:/sbin:/bin:$PATH LC_ALL=C.UTF-8
unset LANGUAGE
umask 022

die() {
    echo "${0##*/}: $*" >&2
    exit 2
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo -- "$@"; fi
}

# Each board as on mainline, and those whose routing tables offer a choice with the streams API on as well.
list_boards() {
    basename -s .dtso "$top"/tests/guest/soc/boards/*.dtso
    printf '%s+streams\n' am654-fpdlink imx8mp pi5-fpdlink
}

# start_results FOLDER: where this run's steps will leave their results.
start_results() {
    results=$1
    rm -rf "$results"
    mkdir -p "$results"
}

# step NAME COMMAND...: runs COMMAND and records its status for the tally. Later steps run regardless.
step() {
    local name=$1 status=0 began=$SECONDS
    shift
    echo "== $name"
    "$@" || status=$?
    echo "$status" >"$results/$name.status"
    echo "== $name: exit status $status after $((SECONDS - began)) s"
}

# build_in FOLDER MESON_OPTION...: the options count only when the folder is new.
build_in() {
    local folder=$1
    shift
    if [[ ! -e $folder/build.ninja ]]; then
        mkdir -p "$folder"
        meson setup --prefix=/usr -Dwerror=true "$@" "$folder" "$top" >"$folder/setup.log" ||
            { cat "$folder/setup.log"; return 1; }
    fi
    ninja -C "$folder" -j "$(nproc)" --quiet
}

# run_unit_tests FOLDER NAME: those of a build, as the step NAME.
run_unit_tests() {
    local status=0
    rm -f "$1/meson-logs/testlog.json"
    meson test -C "$1" --no-rebuild --print-errorlogs --timeout-multiplier 10 || status=$?
    cp "$1/meson-logs/testlog.json" "$results/$2.json" || status=1
    return "$status"
}

# copy_source FOLDER: the tree as it is now, committed or not.
copy_source() {
    mkdir -p "$1"
    tar -C "$top" -c --anchored --exclude='./build*' --exclude=./.git --exclude='./.*_cache' \
        --no-anchored --exclude=__pycache__ --exclude-tag-all=build.ninja --mode=a+rX . |
        tar -C "$1" -x --no-same-owner
}

make_work() {
    work=$(mktemp -d /tmp/mediagraph-tests.XXXXXX)
    trap 'rm -rf "$work"' EXIT
    chmod 755 "$work"
    mkdir "$work/jobs"
    copy_source "$work/src"
    /usr/bin/python3 -m compileall -qq -s "$work" -p /opt/mediagraph "$work/src/tests" || true
    if [[ -n ${MEDIAGRAPH_BOARDS:-} ]]; then
        cp -rL --no-preserve=mode "$MEDIAGRAPH_BOARDS" "$work/boards"
    fi
}

# stage_build FOLDER: fills stage/ and build/.
stage_build() {
    DESTDIR=$work/stage meson install -C "$1" --no-rebuild --quiet >/dev/null
    [[ -d $work/stage/usr/share/polkit-1 ]] || die "$1 is for another prefix: run 'meson configure --prefix=/usr $1'"
    mkdir "$work/build"
    (cd "$1" && find . -type f -executable \( -path './examples/*' -o -path './tests/*' \) \
        ! -path './tests/unit/*' ! -path './tests/fuzz/*' -exec cp --parents -t "$work/build" {} +)
    chmod -R a+rX "$work/build"
}

# run_in_guest NAME SERIES PYTEST_ARGUMENT...: stage/, if there is one, is installed first.
run_in_guest() {
    local name=$1 series=$2 job=$work/jobs/$1 status=0
    shift 2
    mkdir "$job"
    tar -C "$work" -cf "$job/work.tar" --exclude=./jobs --exclude=./host .
    printf '%s\0' "$@" >"$job/arguments"
    cp "$top/tests/runner/guest-main" "$job/main"
    # 75: a board's drivers did not all probe on the stand-in hardware, which says nothing of the project.
    for _ in 1 2 3; do
        "$top/tests/guest/boot" "$job" "$series" && status=0 || status=$?
        ((status == 75)) || break
    done
    [[ ! -e $job/results.xml ]] || cp "$job/results.xml" "$results/$name.xml"
    [[ ! -e $job/console ]] || cp "$job/console" "$results/$name.console"
    return "$status"
}
