//! Gives a call that needs several lines a statement of its own, and its APL position the next.
//!
//! As the start of a chain of methods, `prettyplease` would indent its arguments twice and its bracket once.

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, File, Ident, Pat, Stmt, parse_quote};

/// `prettyplease` has this many columns, less the indent, but never fewer than `FEWEST_COLUMNS`.
const COLUMNS: usize = 89;
const FEWEST_COLUMNS: usize = 60;

pub(super) fn split(file: &mut File) {
    Splitter { indent: 0 }.visit_file_mut(file);
}

struct Splitter {
    indent: usize,
}

impl VisitMut for Splitter {
    fn visit_block_mut(&mut self, block: &mut Block) {
        self.indent += 4;
        visit_mut::visit_block_mut(self, block);
        for mut statement in std::mem::take(&mut block.stmts) {
            block.stmts.extend(self.take_call(&mut statement));
            block.stmts.push(statement);
        }
        self.indent -= 4;
    }
}

impl Splitter {
    /// The statement that makes the wide call which `statement` starts with, if there is one.
    fn take_call(&self, statement: &mut Stmt) -> Option<Stmt> {
        let (name, start, expression): (Ident, _, _) = match statement {
            Stmt::Local(local) if let Pat::Ident(pattern) = &local.pat => {
                (pattern.ident.clone(), width(pattern) + "let  = ".len(), &mut *local.init.as_mut()?.expr)
            }
            Stmt::Expr(expression, _) => (parse_quote!(outcome), 0, expression),
            _ => return None,
        };
        let room = COLUMNS.saturating_sub(self.indent).max(FEWEST_COLUMNS);
        let call = located_call(expression, false).filter(|call| start + width(call) > room)?;
        let call = std::mem::replace(call, parse_quote!(#name));
        Some(parse_quote!(let #name = #call;))
    }
}

fn located_call(expression: &mut Expr, is_located: bool) -> Option<&mut Expr> {
    let locates = |method: &Ident| ["at", "through", "among"].iter().any(|name| method == name);
    match expression {
        Expr::Try(attempt) => located_call(&mut attempt.expr, is_located),
        Expr::MethodCall(call) => locates(&call.method).then(|| located_call(&mut call.receiver, true))?,
        Expr::Call(_) if is_located => Some(expression),
        _ => None,
    }
}

/// About as it is printed: without blanks, but for one after each comma.
fn width(code: &impl ToTokens) -> usize {
    let text = code.to_token_stream().to_string();
    text.split_whitespace().map(str::len).sum::<usize>() + text.matches(',').count()
}
