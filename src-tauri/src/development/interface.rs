use std::{
    any::TypeId,
    collections::{BTreeSet, HashSet},
    fmt,
};

use ts_rs::{Config, TS, TypeVisitor};

/// The TypeScript for one group of calls, with every type that they mention.
pub struct Interface {
    group: &'static str,
    config: Config,
    seen: HashSet<TypeId>,
    declarations: BTreeSet<String>,
    arguments: Vec<String>,
    calls: Vec<String>,
}

impl Interface {
    pub fn new(group: &'static str) -> Self {
        Self {
            group,
            config: Config::new().with_large_int("number"),
            seen: HashSet::new(),
            declarations: BTreeSet::new(),
            arguments: Vec::new(),
            calls: Vec::new(),
        }
    }

    pub fn group(&self) -> &'static str {
        self.group
    }

    /// Adds an argument to the next call.
    pub fn argument<T: TS + 'static>(mut self, name: &str) -> Self {
        self.visit::<T>();
        self.arguments.push(format!("{}: {}", camel_case(name), T::name(&self.config)));
        self
    }

    pub fn call<Output: TS + 'static>(mut self, name: &str) -> Self {
        self.visit::<Output>();
        let arguments = std::mem::take(&mut self.arguments).join("; ");
        let parameter =
            if arguments.is_empty() { arguments } else { format!("args: {{ {arguments} }}") };
        self.calls
            .push(format!("  {name}({parameter}): Promise<{}>;\n", Output::name(&self.config)));
        self
    }
}

impl TypeVisitor for Interface {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if !self.seen.insert(TypeId::of::<T>()) {
            return;
        }
        if T::output_path().is_some() {
            self.declarations.insert(format!(
                "{}export {}\n\n",
                T::docs().unwrap_or_default(),
                T::decl(&self.config)
            ));
        }
        T::visit_generics(self);
        T::visit_dependencies(self);
    }
}

impl fmt::Display for Interface {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.declarations.iter().try_for_each(|declaration| out.write_str(declaration))?;
        writeln!(out, "export interface Calls {{\n{}}}", self.calls.concat())
    }
}

fn camel_case(snake_case: &str) -> String {
    let mut words = snake_case.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
}
