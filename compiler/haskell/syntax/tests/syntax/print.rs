//! Prints trees on one line. Every compound is in brackets, and every block in braces.

use lazyvm_syntax::ast::*;

pub fn join<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    print: impl Fn(T) -> String,
) -> String {
    items
        .into_iter()
        .map(print)
        .collect::<Vec<_>>()
        .join(separator)
}

fn spaced<T>(items: &[T], print: impl Fn(&T) -> String) -> String {
    join(items, "", |item| format!(" {}", print(item)))
}

pub fn bindings(bindings: &Bindings) -> String {
    let signatures = bindings
        .signatures
        .iter()
        .map(|s| format!("{} :: {}", s.name, ty(&s.ty.ty)));
    let values = bindings.iter().map(|binding| match &binding.kind {
        BindingKind::Function {
            name,
            clauses: list,
        } => format!("{name}{}", clauses(list)),
        BindingKind::Pattern {
            pat: left,
            rhs: right,
        } => format!("<{}>{}", pat(left), rhs(right)),
        BindingKind::PatternSynonym(synonym) => {
            let builder = match &synonym.direction {
                Direction::MatchOnly => String::new(),
                Direction::Both(list) => format!(" where{}", clauses(list)),
            };
            format!(
                "pattern {}{:?} <- {}{builder}",
                synonym.name,
                synonym.params,
                pat(&synonym.pat)
            )
        }
    });
    join(signatures.chain(values), "; ", |text| text)
}

fn clauses(clauses: &[Clause]) -> String {
    join(clauses, " /", |clause| {
        format!("{}{}", spaced(&clause.pats, pat), rhs(&clause.rhs))
    })
}

fn rhs(rhs: &Rhs) -> String {
    let body = match &rhs.body {
        Body::Plain(body) => format!(" = {}", expr(body)),
        Body::Guarded(list) => spaced(list, guarded),
    };
    body + &join(&rhs.bindings, "", |inner| {
        format!(" where {{{}}}", bindings(inner))
    })
}

fn guarded(guarded: &Guarded) -> String {
    format!("| {} = {}", stmts(&guarded.guards), expr(&guarded.expr))
}

fn stmts(stmts: &[Stmt]) -> String {
    join(stmts, "; ", |stmt| match stmt {
        Stmt::Bind(left, right) => format!("{} <- {}", pat(left), expr(right)),
        Stmt::Let(inner) => format!("let {{{}}}", bindings(inner)),
        Stmt::Expr(inner) => expr(inner),
        Stmt::Rec(_, inner) => format!("rec {{{}}}", self::stmts(inner)),
        Stmt::Transform(transform) => format!("then {}", expr(&transform.function)),
    })
}

fn alts(alts: &[Alt]) -> String {
    format!(
        "{{{}}}",
        join(alts, "; ", |alt| pat(&alt.pat) + &rhs(&alt.rhs))
    )
}

fn infix<T>(items: &[InfixItem<T>], operand: fn(&T) -> String) -> String {
    let text = join(items, " ", |item| match item {
        InfixItem::Operand(inner) => operand(inner),
        InfixItem::Operator(name) => format!("`{name}`"),
        InfixItem::Minus(_) => "neg".to_owned(),
    });
    format!("({text})")
}

fn fields<T>(fields: &[FieldBinding<T>], wildcard: bool, value: fn(&T) -> String) -> String {
    let text = join(fields, ", ", |field| {
        format!("{} = {}", field.field, value(&field.value))
    });
    format!("{{{text}{}}}", if wildcard { " .." } else { "" })
}

fn tagged<T>(record: &Tagged<T>, value: fn(&T) -> String) -> String {
    let field = |(label, part): &(_, T)| format!("{label} = {}", value(part));
    let rest = (record.rest.as_ref()).map_or(String::new(), |it| format!(" | {}", value(it)));
    format!("<{}{rest}>", join(&record.fields, ", ", field))
}

fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Integer(value) => value.to_string(),
        Literal::Fraction(value) => format!("{}e{}", value.mantissa, value.exponent),
        Literal::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
        other => format!("{other:?}"),
    }
}

fn expr(node: &Expr) -> String {
    let optional = |inner: Option<&Expr>| inner.map_or("_".to_owned(), expr);
    match &node.kind {
        ExprKind::Var(name) | ExprKind::Con(name) => name.to_string(),
        ExprKind::Lit(value) => literal(value),
        ExprKind::App(function, args) => {
            let args = spaced(args, |arg| match arg {
                Arg::Value(value) => expr(value),
                Arg::Type(value) => format!("@{}", ty(value)),
            });
            format!("({}{args})", expr(function))
        }
        ExprKind::Infix(items) => infix(items, expr),
        ExprKind::Paren(inner) => expr(inner),
        ExprKind::BinOp(..) | ExprKind::Negate(_) => unreachable!("only the renamer makes these"),
        ExprKind::LeftSection { operand, op } => format!("({} `{}`)", expr(operand), expr(op)),
        ExprKind::RightSection { op, operand } => format!("(`{}` {})", expr(op), expr(operand)),
        ExprKind::Lambda(pats, body) => format!("(fn{} -> {})", spaced(pats, pat), expr(body)),
        ExprKind::LambdaCase(list) => format!("fn{}", alts(list)),
        ExprKind::Let(inner, body) => format!("(let {{{}}} in {})", bindings(inner), expr(body)),
        ExprKind::If(test, yes, no) => format!("(if {} {} {})", expr(test), expr(yes), expr(no)),
        ExprKind::MultiIf(list) => format!("(if{})", spaced(list, guarded)),
        ExprKind::Case(value, list) => format!("case {} {}", expr(value), alts(list)),
        ExprKind::Do(list, last) => format!("do {{{} => {}}}", stmts(list), expr(last)),
        ExprKind::Tuple(list) => format!("({})", join(list, ", ", expr)),
        ExprKind::Tagged(record) => tagged(record, expr),
        ExprKind::Selector(label) => format!("#{label}"),
        ExprKind::TupleSection(list) => {
            format!("({})", join(list, ", ", |part| optional(part.as_ref())))
        }
        ExprKind::UnboxedTupleSection(list) => {
            format!("(#{}#)", join(list, ", ", |part| optional(part.as_ref())))
        }
        ExprKind::UnboxedTuple(list) => format!("(#{}#)", join(list, ", ", expr)),
        ExprKind::List(list) => format!("[{}]", join(list, ", ", expr)),
        ExprKind::Range { from, then, to } => format!(
            "[{}, {} .. {}]",
            expr(from),
            optional(then.as_deref()),
            optional(to.as_deref())
        ),
        ExprKind::Comprehension(element, list) => format!("[{} | {}]", expr(element), stmts(list)),
        ExprKind::ParallelComprehension(element, lists) => format!(
            "[{} | {}]",
            expr(element),
            join(lists, " | ", |list| stmts(list))
        ),
        ExprKind::RecordCon(name, record) => format!(
            "{name}{}",
            fields(&record.fields, record.wildcard.is_some(), expr)
        ),
        ExprKind::RecordUpdate(record, list) => {
            format!("(update {}{})", expr(record), fields(list, false, expr))
        }
        ExprKind::Typed(inner, signature) => format!("({} :: {})", expr(inner), ty(&signature.ty)),
        ExprKind::Quote(quote) => format!("(quote {})", expr(&quote.body)),
        other @ (ExprKind::LambdaCases(_) | ExprKind::Sugar(_) | ExprKind::Continuation(..)) => {
            format!("{other:?}")
        }
        ExprKind::Splice(operand) => format!("(splice {})", expr(operand)),
    }
}

fn pat(node: &Pat) -> String {
    match &node.kind {
        PatKind::Wildcard => "_".to_owned(),
        PatKind::Var(name) => name.to_string(),
        PatKind::Lit(value) => literal(value),
        PatKind::Con(name, args) if args.is_empty() => name.to_string(),
        PatKind::Con(name, args) => format!("({name}{})", spaced(args, pat)),
        PatKind::Splice(splice) => format!("${}", expr(&splice.operand)),
        PatKind::Infix(items) => infix(items, pat),
        PatKind::Record(name, record) => format!(
            "{name}{}",
            fields(&record.fields, record.wildcard.is_some(), pat)
        ),
        PatKind::Tuple(list) => format!("({})", join(list, ", ", pat)),
        PatKind::UnboxedTuple(list) => format!("(#{}#)", join(list, ", ", pat)),
        PatKind::List(list) => format!("[{}]", join(list, ", ", pat)),
        PatKind::As(name, inner) => format!("{name}@{}", pat(inner)),
        PatKind::Lazy(inner) => format!("~{}", pat(inner)),
        PatKind::Bang(inner) => format!("!{}", pat(inner)),
        PatKind::Tagged(record) => tagged(record, pat),
        PatKind::View(view, inner) => format!("({} -> {})", expr(view), pat(inner)),
        PatKind::NPlusK(name, k) => format!("({name}+{k})"),
        PatKind::Type(signature) => format!("@{}", ty(&signature.ty)),
        PatKind::Typed(inner, signature) => format!("({} :: {})", pat(inner), ty(&signature.ty)),
    }
}

pub fn ty(node: &Type) -> String {
    match &node.kind {
        TypeKind::Var(name) | TypeKind::Con(name) => name.to_string(),
        TypeKind::App(function, arg) => format!("({} {})", ty(function), ty(arg)),
        TypeKind::Fun(arg, result) => format!("({} -> {})", ty(arg), ty(result)),
        TypeKind::Tuple(list) => format!("({})", join(list, ", ", ty)),
        TypeKind::UnboxedTuple(list) => format!("(#{}#)", join(list, ", ", ty)),
        TypeKind::Forall(list, body) => format!("(forall{}. {})", binders(list), ty(body)),
        TypeKind::Qualified(context, body) => {
            format!("([{}] => {})", join(context, ", ", ty), ty(body))
        }
        TypeKind::Annotated(inner, kind) => format!("({} :: {})", ty(inner), ty(kind)),
        TypeKind::Promoted(name) => format!("'{name}"),
        TypeKind::KindApp(function, kind) => format!("({} @{})", ty(function), ty(kind)),
        TypeKind::Wildcard => "_".to_owned(),
        TypeKind::Splice(splice) => format!("${}", expr(&splice.operand)),
        TypeKind::Infix(first, rest) => format!(
            "({}{})",
            ty(first),
            spaced(rest, |(op, right)| format!("`{}` {}", ty(op), ty(right)))
        ),
    }
}

pub fn binders(binders: &[TypeBinder]) -> String {
    spaced(binders, |binder| {
        format!(
            "{}{}",
            binder.name,
            join(&binder.kind, "", |kind| format!(":{}", ty(kind)))
        )
    })
}

pub fn constructor(constructor: &Constructor) -> String {
    let fields = spaced(&constructor.fields, |field| {
        let label = join(field.name, "", |name| format!("{name}="));
        format!(
            "{label}{}{}",
            if field.strict { "!" } else { "" },
            ty(&field.ty)
        )
    });
    let (forall, context) = (
        binders(&constructor.forall),
        spaced(&constructor.context, ty),
    );
    let result = join(&constructor.result, "", |result| {
        format!(" -> {}", ty(result))
    });
    format!(
        "{:?}{forall}{context} {}{fields}{result}",
        constructor.style, constructor.name
    )
}
