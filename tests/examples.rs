//! The six programs in `docs/examples`.

mod common;

/// An empty answer means that the line is refused.
fn check(program: &str, cases: &[(&str, &str)]) {
    for (line, answer) in cases {
        let (status, printed) = if answer.is_empty() { (1, String::new()) } else { (0, format!("{answer}\n")) };
        common::search(&["-f", &format!("docs/examples/{program}.sno")], line).code(status).stdout(printed).stderr("");
    }
}

#[test]
fn numbers() {
    check(
        "numbers",
        &[
            ("sixty five thousand five hundred thirty-five", "65535"),
            ("Nineteen", "19"),
            ("zero", "0"),
            ("two hundred million, three thousand and four", "200003004"),
            ("twelve twelve", ""),
            ("five thousand two thousand", ""),
        ],
    );
}

#[test]
fn dates() {
    check("dates", &["Jan 23, 1997", "23 January, 1997", "1/23/97", "1-23-1997"].map(|date| (date, "1997-01-23")));
    check("dates", &[("due 02/29/00.", "2000-02-29"), ("Feb 29, 2024", "2024-02-29")]);
    check(
        "dates",
        &["2/29/1900", "Feb 30, 2000", "31 April, 1997", "13/1/97", "1/0/97", "1/23-97"].map(|date| (date, "")),
    );
}

#[test]
fn postfix() {
    check(
        "postfix",
        &[("-a + b * (c - 1)", "a neg b c 1 - * +"), ("1-2-3", "1 2 - 3 -"), ("2*--3", "2 3 neg neg *"), ("a+", "")],
    );
}

#[test]
fn calculator() {
    check(
        "calculator",
        &[
            ("5+2*(3-1)", "9"),
            ("(5+2)*(7-10)", "-21"),
            ("8 / 2 / 2", "2"),
            ("7/2", "3.5"),
            ("-1.5*-2", "3"),
            ("(1", ""),
        ],
    );
}

#[test]
fn assembler() {
    check(
        "assembler",
        &[
            ("load bx, 1f0[bx]", "115 01F0"),
            ("STORE dx,[bx]", "234"),
            ("add ax, dx ; a comment", "303"),
            ("sub cx, ad", "427 00AD"),
            ("ifeq ax, bx, 0", "501 0000"),
            ("iflt bx, cx, 10", "612 0010"),
            ("ifgt cx, dx, ffff", "723 FFFF"),
            ("get ax", "010"),
            ("put [bx]", "024"),
            ("goto 100", "037 0100"),
            ("halt", "000"),
            ("store ax, 10", ""),
            ("load ex, 1", ""),
        ],
    );
}

#[test]
fn adventure() {
    check(
        "adventure",
        &[
            ("Please pick up the brass lamp", "take lamp"),
            ("That gate: unlock it!", "open door"),
            ("forget the keyboard", ""),
        ],
    );
}
