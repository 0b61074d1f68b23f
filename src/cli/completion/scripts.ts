/**
 * Each script hands the line up to the cursor to `tsconfigure complete`, and gets back one candidate a line: the whole
 * word, a tab, and a description. No space follows a candidate that ends in `=` or `/`.
 */

const BASH = `_tsconfigure() {
  local line=\${COMP_LINE:0:COMP_POINT} candidate
  # Bash replaces only what follows the last "=" or ":" of the word.
  local word=\${line##*[[:space:]]}
  local kept=\${word%"$2"}
  COMPREPLY=()
  while IFS=$'\\t' read -r candidate _; do
    printf -v candidate %q "\${candidate#"$kept"}"
    candidate=\${candidate//\\\\,/,}
    COMPREPLY+=("\${candidate/#\\\\~/\\~}")
  done < <("\${1/#\\~/$HOME}" complete "$line" 2>/dev/null)
  [[ \${COMPREPLY[0]-} == *[=/] ]] && compopt -o nospace 2>/dev/null
  return 0
}
complete -F _tsconfigure tsconfigure`;

const ZSH = `#compdef tsconfigure
_tsconfigure() {
  local line candidate
  local -a finished unfinished
  for line in \${(f)"$(\${~words[1]} complete "\${words[1,CURRENT-1]} \${(q)PREFIX}" 2>/dev/null)"}; do
    candidate=\${line%%$'\\t'*}
    line=\${\${candidate//:/\\\\:}}\${\${line#*$'\\t'}:+:\${line#*$'\\t'}}
    if [[ $candidate == *[=/] ]]; then unfinished+=("$line"); else finished+=("$line"); fi
  done
  _describe tsconfigure finished -- unfinished -S ''
}
if [[ $funcstack[1] == _tsconfigure ]]; then _tsconfigure "$@"; else compdef _tsconfigure tsconfigure; fi`;

const FISH = `function __tsconfigure_complete
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    $words[1] complete (commandline --current-process --cut-at-cursor | string collect) 2>/dev/null
end
complete --command tsconfigure --no-files --arguments '(__tsconfigure_complete)'`;

export const SCRIPTS: ReadonlyMap<string, string> = new Map(Object.entries({ bash: BASH, zsh: ZSH, fish: FISH }));
