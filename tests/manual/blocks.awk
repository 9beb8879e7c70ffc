# Turns a page into a script that follows reader.sh. Its fenced sh, sql and r blocks run in order, each after a line "@@ N", where N
# is the line of its fence. A text block goes to the file N.expected, for the block before it.
/^```/ && language != "" { language = ""; close(file); next }
/^```/ {
    language = substr($0, 4) == "" ? "none" : substr($0, 4)
    if (language ~ /^(sh|sql|r)$/) print "printf '\\n@@ " (block = NR) "\\n'"
    file = folder "/" block "." (language == "text" ? "expected" : language)
    if (language == "sql") print "run_sql '" file "'"
    if (language == "r") print "run_r '" file "'"
    next
}
language == "sh" { print }
language ~ /^(sql|r|text)$/ { print >file }
END { print "printf '\\n@@ end\\n'" }
