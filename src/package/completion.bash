# shellcheck shell=bash
# Completion for batterytop. Commands and options are read from its --help, so none is listed here.

# _batterytop_offer: those lines of stdin that continue the current word. They are never expanded,
# since ids come from a file.
_batterytop_offer() {
    local word quoted
    while IFS= read -r word; do
        printf -v quoted %q "$word"
        if [[ -n $word && ($word == "$cur"* || $quoted == "$cur"*) ]]; then
            COMPREPLY+=("$quoted")
        fi
    done
}

# _batterytop_ask ARGUMENT...: the program's answer about the file that the line names.
_batterytop_ask() {
    timeout 5 "$program" ${config:+-c "$config"} "$@" 2>/dev/null
}

_batterytop_themes() {
    local file
    printf '%s\n' @theme_names@
    for file in "${XDG_CONFIG_HOME:-$HOME/.config}"/batterytop/themes/*.ini; do
        [[ -e $file ]] && basename "$file" .ini
    done
}

# _batterytop_value PLACEHOLDER: completes what --help calls by that name.
_batterytop_value() {
    case $1 in
    FILE) _filedir ;;
    NAME) if [[ $cur == */* ]]; then _filedir ini; else _batterytop_offer < <(_batterytop_themes); fi ;;
    ID*)
        _batterytop_offer < <(_batterytop_ask alarms --json | grep -o '"id": *"[^"]*"' | cut -d'"' -f4)
        ;;
    STEP) _batterytop_offer < <(printf '%s\n' minute hour day) ;;
    DEVICE | PLACE*)
        _batterytop_offer < <(_batterytop_ask check | sed -n 's/^ *Device \([^":]*[^": ]\).*/\1/p')
        ;;
    CONNECT)
        if [[ $cur == /* ]]; then
            _filedir
        else
            _batterytop_offer < <(printf '%s\n' tcp:// rtu+tcp:// /dev/)
            compopt -o nospace 2>/dev/null
        fi
        ;;
    esac
}

_batterytop() {
    local cur prev words cword split
    _init_completion -s -n : || return

    local program=$1 line
    __expand_tilde_by_ref program
    # By name: the placeholder of what follows, and the commands that an option's help starts with.
    local -A operands=() values=() only_for=()
    local command_row='^  ([a-z]+) ([A-Z[][^ ]*)?'
    local option_row='^  (-.)?[, ]+(--[a-z-]+) ([A-Z]*) +(([a-z]+(, [a-z]+)*):)?'
    while IFS= read -r line; do
        if [[ $line =~ $option_row ]]; then
            values[${BASH_REMATCH[2]}]=${BASH_REMATCH[3]}
            values[${BASH_REMATCH[1]:-${BASH_REMATCH[2]}}]=${BASH_REMATCH[3]}
            only_for[${BASH_REMATCH[2]}]=${BASH_REMATCH[5]}
        elif [[ $line =~ $command_row ]]; then
            operands[${BASH_REMATCH[1]}]=${BASH_REMATCH[2]#[}
        fi
    done < <("$program" --help 2>/dev/null)

    local i word command='' config=''
    for ((i = 1; i < cword; i++)); do
        word=${words[i]}
        case $word in
        -c | --config) config=${words[i + 1]} ;;
        --config=*) config=${word#*=} ;;
        esac
        if [[ -n ${values[$word]:-} ]]; then
            ((i++))
        elif [[ -z $command && $word != -* ]]; then
            command=$word
        fi
    done
    __expand_tilde_by_ref config

    if [[ -n ${values[$prev]:-} ]]; then
        _batterytop_value "${values[$prev]}"
    elif [[ $split == true ]]; then
        return
    elif [[ $cur == -* ]]; then
        _batterytop_offer < <(for word in "${!only_for[@]}"; do
            [[ -z $command || ", ${only_for[$word]:-$command}," == *", $command,"* ]] && echo "$word"
        done)
    elif [[ -z $command ]]; then
        _batterytop_offer < <(printf '%s\n' "${!operands[@]}")
    else
        _batterytop_value "${operands[$command]:-}"
    fi
    __ltrim_colon_completions "$cur"
}

complete -F _batterytop batterytop
