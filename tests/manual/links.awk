# Given every page by its path in the checkout, prints each link that leads nowhere and each page that the index lacks.
function resolve(page, target) {
    if (target == "") return page
    sub(/[^\/]*$/, "", page)
    for (target = page target; sub(/[^\/.]+\/\.\.\//, "", target);) continue
    return target
}
FNR == 1 { pages[FILENAME] = 1; fenced = 0 }
/^```/ { fenced = !fenced }
fenced || /^    / { next }
/^#+ / {
    anchor = tolower($0)
    sub(/^#+ /, "", anchor)
    gsub(/[^a-z0-9_ -]/, "", anchor)
    gsub(/ /, "-", anchor)
    anchors[FILENAME "#" anchor] = 1
}
{
    for (rest = $0; match(rest, /\]\([^) ]+\)/); rest = substr(rest, RSTART + RLENGTH)) {
        link = substr(rest, RSTART + 2, RLENGTH - 3)
        if (link ~ /^https?:/) continue
        split(link, part, "#")
        file = resolve(FILENAME, part[1])
        if (FILENAME == "docs/README.md") listed[file] = 1
        wanted[file (part[2] == "" ? "" : "#" part[2])] = FILENAME ":" FNR
    }
}
END {
    for (link in wanted)
        if (link ~ /#/ ? !(link in anchors) : system("test -e '" link "'")) print wanted[link] ": no " link
    for (page in pages)
        if (!(page in listed) && page !~ /README.md$/) print page ": docs/README.md does not list it"
}
