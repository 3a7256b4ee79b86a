    define one two
    define two one
    db one                              ;! error
