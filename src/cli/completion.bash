# shellcheck shell=bash disable=SC2154 # the tables are written above
# With no word to offer, bash falls back on file names.
_spehr() {
    local command=spehr option='' word words i
    for ((i = 1; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        # Bash cuts words at = and :, as in --db=postgresql://host/site.
        if [[ $word == [=:] ]]; then
            [[ $option ]] || option=:
        elif [[ $option ]]; then
            option=
        elif [[ $word == -* ]]; then
            [[ ${_spehr_words[$command $word]-}${_spehr_words[spehr $word]-} ]] && option=$word
        elif [[ $command == spehr && $word == help ]]; then
            continue
        elif [[ ${_spehr_options[$command $word]-} ]]; then
            command+=" $word"
        fi
    done
    word=${COMP_WORDS[COMP_CWORD]#=}
    if [[ $option ]]; then
        words=${_spehr_words[$command $option]-}
    elif [[ $word == -* ]]; then
        words=${_spehr_options[spehr]}
        [[ $command == spehr ]] || words+=${_spehr_options[$command]}
    else
        words=${_spehr_words[$command]-}
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _spehr spehr
