# SPDX-License-Identifier: LGPL-2.1-or-later
# Bash completion for mediagraphctl. Names come from drivers, so none goes through eval or `compgen -W`.

# Sets `plain` to the word less its quoting, and `quote` to the quote that is still open.
_mediagraphctl_unquote() {
    local i c
    plain='' quote=''
    for ((i = 0; i < ${#1}; i++)); do
        c=${1:i:1}
        if [[ $c == "$quote" ]]; then
            quote=''
        elif [[ ! $quote && $c == [\'\"] ]]; then
            quote=$c
        elif [[ $c == \\ && (! $quote || ($quote == \" && ${1:i+1:1} == [\"\\\$\`])) ]]; then
            ((i++))
            plain+=${1:i:1}
        else
            plain+=$c
        fi
    done
}

# Offers those of the arguments that continue the current word, in the quoting that the user began.
_mediagraphctl_offer() {
    local plain quote word rest c start=$typed
    # A common prefix can end in half an escape.
    [[ $cur == *[^\\]\\ ]] && start=${typed%\\}
    _mediagraphctl_unquote "$cur"
    for word; do
        [[ $word == "$plain"* ]] || continue
        rest=${word#"$plain"}
        case $quote in
        \') rest=${rest//\'/\'\\\'\'} ;;
        \")
            for c in \\ \" \$ \`; do rest=${rest//"$c"/\\"$c"}; done
            rest=${rest//!/\"\\!\"}
            ;;
        *) [[ $rest ]] && printf -v rest %q "$rest" ;;
        esac
        COMPREPLY+=("$start$rest")
    done
}

_mediagraphctl_offer_live() {
    local names
    mapfile -t names < <(timeout 5 "$program" complete "$@" 2>/dev/null)
    _mediagraphctl_offer "${names[@]}"
}

_mediagraphctl_offer_profiles() {
    _mediagraphctl_offer_live profiles
    ((${#COMPREPLY[@]})) || _filedir
}

_mediagraphctl() {
    # shellcheck disable=SC2034 # _init_completion sets them all
    local cur prev words cword split
    _init_completion -s -n : || return

    local program=${1/#\~\//$HOME/} typed=$2 verb='' device=() options=() plain quote i
    for ((i = 1; i < cword; i++)); do
        case ${words[i]} in
        --)
            [[ $verb == run ]] || continue
            # _command_offset counts the words as readline splits them.
            while [[ ${COMP_WORDS[i]} != -- ]]; do ((i++)); done
            _command_offset $((i + 1))
            return
            ;;
        -d | --device)
            _mediagraphctl_unquote "${words[++i]}"
            device=(-d "$plain")
            ;;
        --device=*)
            _mediagraphctl_unquote "${words[i]}"
            device=("$plain")
            ;;
        -*) ;;
        *) verb=${verb:-${words[i]}} ;;
        esac
    done

    case $verb:$prev in
    media-ctl:-e | media-ctl:--entity) _mediagraphctl_offer_live entities "${device[@]}" ;;
    media-ctl:-l | media-ctl:--links) _mediagraphctl_offer_live changes "${device[@]}" ;;
    media-ctl:-f | *:-[RV] | *:--[gs]et-*) ;;
    *:--profile) _mediagraphctl_offer_profiles ;;
    *) false ;;
    esac && return

    case $prev in
    -d | --device) _mediagraphctl_offer_live devices ;;
    -f | --format) _mediagraphctl_offer text json dot svg ;;
    --on-rival) _mediagraphctl_offer refuse replace keep ;;
    -l | --link) _mediagraphctl_offer_live links "${device[@]}" ;;
    --route | --node) _mediagraphctl_offer_live entities "${device[@]}" ;;
    -s | --size | --bus-code | --pixel-format | --fps | --crop | --application | --reason) ;;
    *) false ;;
    esac && return

    if [[ $cur != -* ]]; then
        case $verb in
        '') _mediagraphctl_offer list cameras show check link route run media-ctl save apply leases revoke monitor ;;
        show | check) _filedir ;;
        apply) _mediagraphctl_offer_profiles ;;
        link) _mediagraphctl_offer_live changes "${device[@]}" ;;
        route) _mediagraphctl_offer_live entities "${device[@]}" ;;
        revoke) _mediagraphctl_offer_live leases "${device[@]}" ;;
        run) [[ ${words[cword - 2]} == --route ]] && _mediagraphctl_offer_live entities "${device[@]}" ;;
        *) false ;;
        esac
        [[ $verb != run || ${#COMPREPLY[@]} -gt 0 ]] && return
    fi

    case $verb in
    '') options=(--version) ;;
    show) options=(--format --enabled) ;;
    check) options=(--node) ;;
    media-ctl)
        options=(--entity --print-topology --print-dot --get-v4l2 --get-dv --set-dv --reset --links)
        options+=(--set-routes --set-v4l2 --known-mbus-fmts --verbose --version)
        ;;
    save) options=(--at-plug) ;;
    apply) options=(--verbose) ;;
    link) options=(--dry-run --reset --on-rival --verbose) ;;
    run)
        options=(--route --link --size --bus-code --pixel-format --fps --crop)
        options+=(--set-routes --set-v4l2 --profile)
        options+=(--lend --wait --yield --application --reason)
        ;;
    esac
    [[ $verb == run || $verb == media-ctl ]] || options+=(--json)
    _mediagraphctl_offer "${options[@]}" --device --no-ask-password --help
}

complete -F _mediagraphctl mediagraphctl
