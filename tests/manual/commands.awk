# Prints a page's commands, a line each, for a scenario that checks more of them than `follow` does: the lines of its
# fenced sh blocks, and indented commands. What the page shows under the Nth, after a "$ ", goes to the file shown-N.
/^```/ { fenced = $0 == "```sh"; next }
!NF { shows = 0; next }
fenced || /^    (\$ )?(spehr|awk) / { shows = sub(/^    \$ /, ""); sub(/^ +/, ""); count++; print; next }
shows { print >("shown-" count) }
