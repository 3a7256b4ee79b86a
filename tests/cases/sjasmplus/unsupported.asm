    savecdt "a.cdt"                     ;! does not support
    device amstradcpc464                ;! does not support
