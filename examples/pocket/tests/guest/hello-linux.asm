# A Linux program: write(1, text, 25), then exit with 0 if all of it was written.
        li    a0, 1
        la    a1, text
        li    a2, 25
        li    a7, 64
        ecall
        sub   a0, a0, a2
        li    a7, 93
        ecall

text:   .string "Hello from a Linux guest\n"
