# Makes a man page from the Markdown that docs/ uses. POSIX awk.
#
#   batterytop --help | awk -f man.awk -v name=... part=help - part=page PAGE.md
#
# A table becomes a list, since its last column is prose. These lines in a page bring text in:
#
#   <!-- help Options -->             the rows under "Options:" in --help
#   <!-- include FILE -->             that page, without its title
#   <!-- include FILE A heading -->   what stands under that heading

function replace(text, old, new,    at, done) {
    done = ""
    while ((at = index(text, old)) > 0) {
        done = done substr(text, 1, at - 1) new
        text = substr(text, at + length(old))
    }
    return done text
}

function escape(text) {
    return replace(text, "\\", "\\e")
}

# What people type must come out as the ASCII that it is.
function literal(text) {
    text = replace(replace(escape(text), "-", "\\-"), "'", "\\(aq")
    return replace(replace(replace(text, "~", "\\(ti"), "^", "\\(ha"), "`", "\\(ga")
}

# A link keeps its text, and names the page if it leads to another.
function unlink(text,    done, link, label, page) {
    done = ""
    while (match(text, /\[[^]]*\]\([^)]*\)/)) {
        done = done substr(text, 1, RSTART - 1)
        link = substr(text, RSTART + 1, RLENGTH - 2)
        text = substr(text, RSTART + RLENGTH)
        label = substr(link, 1, index(link, "](") - 1)
        page = substr(link, index(link, "](") + 2)
        sub(/#.*/, "", page)
        done = done label (page == "" || page == label ? "" : " (" page ")")
    }
    return done text
}

# Spans may go on over a line's end, so whether one is open is kept between calls.
function styled(text,    done, mark) {
    text = unlink(replace(text, "@DOCS@", docs))
    done = ""
    while (match(text, in_code ? "`" : "`|[*][*]?")) {
        mark = substr(text, RSTART, RLENGTH)
        done = done (in_code ? literal(substr(text, 1, RSTART - 1)) \
                             : escape(substr(text, 1, RSTART - 1)))
        text = substr(text, RSTART + RLENGTH)
        if (mark == "`") {
            in_code = !in_code
        } else {
            stress = stress != "" ? "" : mark == "*" ? "I" : "B"
        }
        done = done "\\f" (in_code ? "B" : stress != "" ? stress : "R")
    }
    return done (in_code ? literal(text) : escape(text))
}

# At the start of a line, roff takes a dot or an apostrophe for a request.
function put(text) {
    print (text ~ /^[.']/ ? "\\&" : "") text
}

function table_row(line,    cells, count, i) {
    gsub(/^\| *| *\| *$/, "", line)
    count = split(replace(line, "\\|", "\001"), cells, / *\| */)
    if (++table_rows == 1) {
        split(line, titles, / *\| */)
    } else if (table_rows > 2) {
        print ".TP"
        for (i = 1; i <= count; i++) {
            cells[i] = styled(replace(cells[i], "\001", "|"))
        }
        put(cells[1])
        for (i = 2; i < count; i++) {
            put(styled(titles[i]) ": " cells[i] "\n.br")
        }
        put((count == 2 || titles[count] == "Meaning" ? "" : styled(titles[count]) ": ") cells[count])
    }
}

function help_rows(title,    i, row) {
    if (help_count[title] == 0) {
        print "See \\fBbatterytop \\-\\-help\\fR."
    }
    for (i = 1; i <= help_count[title]; i++) {
        row = help[title, i]
        sub(/^ +/, "", row)
        match(row, /  +/)
        print ".TP\n\\fB" literal(substr(row, 1, RSTART - 1)) "\\fR"
        put(literal(substr(row, RSTART + RLENGTH)))
    }
}

function include(file, heading,    line, is_wanted, is_fenced, count) {
    while ((getline line < file) > 0) {
        is_fenced = line ~ /^```/ ? !is_fenced : is_fenced
        if (!is_fenced && line ~ (heading == "" ? "^# " : "^#+ ")) {
            sub(/^#+ /, "", line)
            is_wanted = heading == "" || line == heading
        } else if (is_wanted) {
            convert(line)
            count++
        }
    }
    close(file)
    if (count == 0) {
        print "man.awk: " FILENAME " includes \"" file " " heading "\", which is gone" | "cat >&2"
        exit 1
    }
}

function directive(line,    words, rest) {
    gsub(/^<!-- | -->$/, "", line)
    split(line, words, " ")
    rest = substr(line, length(words[1] words[2]) + 3)
    if (words[1] == "help") {
        help_rows(words[2] ":")
        place = "text"
    } else if (words[1] == "include") {
        include(words[2], rest)
    }
}

# `place` is "heading", "text" or "gap": a paragraph needs a request only after a gap.
function convert(line) {
    if (line ~ /^```/) {
        in_example = !in_example
        print in_example ? (place == "heading" ? "" : ".PP\n") ".RS 4\n.EX" : ".EE\n.RE"
        place = "gap"
    } else if (in_example) {
        put(literal(line))
    } else if (line ~ /^<!-- /) {
        directive(line)
    } else if (line == "") {
        table_rows = 0
        place = place == "heading" ? place : "gap"
    } else if (match(line, /^#+ /)) {
        if (RLENGTH > 2) {
            print RLENGTH == 3 ? ".SH" : ".SS"
            line = substr(line, RLENGTH + 1)
            # A section of sites.ini is shown as it is typed.
            put(styled(RLENGTH == 3 && line !~ /^\[/ ? toupper(line) : line))
        }
        place = "heading"
    } else {
        block(line)
        place = "text"
    }
}

function block(line) {
    if (line ~ /^\|/) {
        return table_row(line)
    }
    if (match(line, /^(-|[0-9]+\.) /)) {
        print ".IP " (line ~ /^-/ ? "\\(bu 2" : substr(line, 1, RLENGTH) "4")
        line = substr(line, RLENGTH + 1)
    } else if (place == "gap") {
        print ".PP"
    }
    sub(/^ +/, "", line)
    put(styled(line))
}

BEGIN {
    print ".\\\" -*- coding: UTF-8 -*-"
    print ".TH " toupper(name) " " section " " date " \"batterytop " version "\""
    # Keys and paths must not be hyphenated, and long ones leave a line too short to justify.
    print ".nr HY 0\n.nh\n.ds AD l\n.ad l"
}

part == "help" && /^[A-Z][a-z]*:$/ { title = $0 }
part == "help" && /^  / { help[title, ++help_count[title]] = $0 }
part == "page" { convert($0) }
