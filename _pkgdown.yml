template:
  bootstrap: 5

articles:
  - title: Manual
    navbar: ~
    contents: [rsregex, many-patterns, arrow, files, dialects, differences, speed, parallel, packages]

reference:
  - title: In place of base R
    contents: [grep, sub, regexpr, regmatches, strsplit, trimws, strcapture, grepRaw, agrep]
  - title: In place of stringi
    contents:
      - starts_with("stri_")
  - title: Files and tables
    contents: [rx_grep, rx_extract, rx_rewrite]
  - title: Other packages
    contents: [rx_attach]
  - title: Patterns
    contents: [rx, rx_escape, rx_explain, rx_view]
  - title: Many patterns at once
    contents: [rx_which, rx_locate, rx_replace, rx_join]
  - title: Options, errors and limits
    contents: [rsregex-package, rsregex-family, rsregex-guarantees]
