# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2154
# Sanitizer builds, for a script that has read common.sh.

# build_sanitized FOLDER address|thread MESON_OPTION...
# clang links the runtime into each program, which leaves LD_PRELOAD to umockdev. The RPATH leads from
# stage/usr/bin to the library that stage_sanitized puts aside, and outranks LD_LIBRARY_PATH.
build_sanitized() {
    local kinds=${2/address/address,undefined}
    local link="-Wl,--disable-new-dtags -Wl,-rpath,\$ORIGIN/../../../build/libclient ${1@Q}/report-path.o"
    mkdir -p "$1"
    clang -c -fPIC -Wall -Werror -o "$1/report-path.o" "$top/tests/runner/report-path.c"
    CC=clang build_in "$1" -Db_sanitize="$kinds" -Db_lundef=false -Dbuildtype=debug -Doptimization=1 \
        -Dintrospection=disabled -Dc_args=-fno-sanitize-recover=undefined -Dc_link_args="$link" "${@:3}"
}

# stage_sanitized FOLDER address|thread
# Python, and programs that tests compile, have no runtime and cannot load a sanitized library. So the staged
# library is a plain one, and our own programs find the sanitized one in build/libclient.
stage_sanitized() {
    stage_build "$1"
    mkdir "$work/build/libclient"
    find "$work/stage" -name 'libmediagraph-1.so*' -exec mv -t "$work/build/libclient" {} +
    mkdir "$work/build/gst"
    find "$work/stage" -name libgstmediagraph.so -exec mv -t "$work/build/gst" {} +
    # ThreadSanitizer cannot see the locks inside GIO and umockdev, so it watches only the daemon.
    [[ $2 != thread ]] || rm "$work"/stage/usr/bin/* "$work/stage/usr/libexec/mediagraph-portal"

    build_in "$1/plain" -Dbuildtype=debug -Dtests=false
    DESTDIR=$work/plain meson install -C "$1/plain" --no-rebuild --quiet >/dev/null
    cp -an "$work/plain/usr" "$work/stage"
    rm -r "$work/plain"
}

# Reports go to files, since a test may expect a program to fail, or never look at its stderr.
collect_reports() {
    mkdir -m 777 "$work/reports"
    export MEDIAGRAPH_TEST_REPORTS=$work/reports/report G_SLICE=always-malloc
    export ASAN_OPTIONS=log_exe_name=1:detect_stack_use_after_return=1
    export UBSAN_OPTIONS=log_exe_name=1:print_stacktrace=1
    export TSAN_OPTIONS=log_exe_name=1:second_deadlock_stack=1
}

check_reports() {
    [[ -n $(ls -A "$work/reports") ]] || return 0
    as_root chmod -R a+r "$work/reports"
    cp -r "$work/reports" "$results/"
    head -v -n 60 "$work"/reports/*
    return 1
}
