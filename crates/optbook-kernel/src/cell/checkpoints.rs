//! Finding the loops in which an interrupt can be noticed.

use syn::Token;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};

/// Macros whose arguments are only evaluated. Others, such as `assert!`, may print their text.
const EVALUATING_MACROS: [&str; 9] =
    ["print", "println", "eprint", "eprintln", "format", "write", "writeln", "vec", "array"];

/// The start of a loop's body.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub offset: usize,
    pub in_for_loop: bool,
}

/// The loops in a statement, in order, but for those that run at compile time.
pub fn find(statement: &syn::Stmt) -> Vec<Checkpoint> {
    let mut finder = Finder(Vec::new());
    finder.visit_stmt(statement);
    finder.0.sort_by_key(|checkpoint| checkpoint.offset);
    finder.0
}

struct Finder(Vec<Checkpoint>);

impl Visit<'_> for Finder {
    fn visit_expr(&mut self, expr: &syn::Expr) {
        let body = match expr {
            syn::Expr::Const(_) => return,
            syn::Expr::Repeat(array) => return self.visit_expr(&array.expr),
            syn::Expr::ForLoop(each) => Some((&each.body, true)),
            syn::Expr::Loop(endless) => Some((&endless.body, false)),
            syn::Expr::While(conditional) => Some((&conditional.body, false)),
            _ => None,
        };
        if let Some((body, in_for_loop)) = body {
            let offset = body.brace_token.span.open().byte_range().end;
            self.0.push(Checkpoint { offset, in_for_loop });
        }
        visit::visit_expr(self, expr);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        if EVALUATING_MACROS.iter().any(|name| call.path.is_ident(name))
            && let Ok(arguments) =
                call.parse_body_with(Punctuated::<syn::Expr, Token![,]>::parse_terminated)
        {
            arguments.iter().for_each(|argument| self.visit_expr(argument));
        }
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        if function.sig.constness.is_none() {
            self.visit_block(&function.block);
        }
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        if method.sig.constness.is_none() {
            self.visit_block(&method.block);
        }
    }

    fn visit_item_const(&mut self, _: &syn::ItemConst) {}
    fn visit_item_static(&mut self, _: &syn::ItemStatic) {}
    fn visit_impl_item_const(&mut self, _: &syn::ImplItemConst) {}
    fn visit_trait_item_const(&mut self, _: &syn::TraitItemConst) {}
    fn visit_type(&mut self, _: &syn::Type) {}
}
