;$ --zxnext=cspect
    break                               ;= FD 00
    exit                                ;= DD 00
