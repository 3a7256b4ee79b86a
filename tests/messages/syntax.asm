    .model next
    ld a, [1 + 2
    .defb 1 2
	.defm "日本" 語
    .org
