# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2154
# Sanitizer builds, for a script that has read common.sh.

# build_sanitized FOLDER address|thread MESON_OPTION...
# clang links the runtime into each program, which leaves LD_PRELOAD to umockdev.
build_sanitized() {
    local kinds=${2/address/address,undefined}
    CC=clang build_in "$1" -Db_sanitize="$kinds" -Db_lundef=false -Dbuildtype=debug -Doptimization=1 \
        -Dc_args=-fno-sanitize-recover=undefined "${@:3}"
}

# Reports go to files, since a test may expect a program to fail, or never look at its stderr.
collect_reports() {
    mkdir -m 777 "$work/reports"
    local common=log_path=$work/reports/report:log_exe_name=1
    export ASAN_OPTIONS=$common:detect_stack_use_after_return=1
    export UBSAN_OPTIONS=$common:print_stacktrace=1
    export TSAN_OPTIONS=$common:second_deadlock_stack=1
}

check_reports() {
    [[ -n $(ls -A "$work/reports") ]] || return 0
    as_root chmod -R a+r "$work/reports"
    cp -r "$work/reports" "$results/"
    head -v -n 60 "$work"/reports/*
    return 1
}
