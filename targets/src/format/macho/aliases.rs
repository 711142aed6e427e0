//! Keeps a weak name from sharing its place with another name.
//!
//! The linker replaces a weak definition together with its bytes, which any other name for them would lose. So each
//! such name of a function becomes a jump to the code, and the code has a name that nothing can replace.

use cranelift_entity::SecondaryMap;

use crate::output::{Image, NameId, Placement};
use crate::{Binding, Definition, Error, SymbolKind};

pub fn separate_weak_names(image: &mut Image) -> Result<(), Error> {
    refuse_variables(image)?;
    rename_weak_targets(image);
    for name in image.names.keys().filter(|&name| is_weak(image, name)).collect::<Vec<_>>() {
        if let (Some(target), Placement::At { section, .. }) = (target_of(image, name), image.placement(name)) {
            image.append_jump(section, name, target);
        }
    }
    Ok(())
}

fn is_weak(image: &Image, name: NameId) -> bool {
    image.names[name].binding == Binding::Weak
}

fn target_of(image: &Image, name: NameId) -> Option<NameId> {
    if let Placement::Alias(target) = image.names[name].placement { Some(target) } else { None }
}

/// A variable has nothing like a jump.
fn refuse_variables(image: &mut Image) -> Result<(), Error> {
    for &(symbol, _) in image.unit.definitions.iter().filter(|it| matches!(it.1, Definition::Alias(_))) {
        let name = image.name(symbol);
        if let Some(target) = target_of(image, name)
            && image.names[target].kind != SymbolKind::Function
            && (is_weak(image, name) || is_weak(image, target))
        {
            return Err(
                Error::new("in Mach-O, neither an alias of a variable nor its target can be weak").about(symbol)
            );
        }
    }
    Ok(())
}

/// Moves the code of each weak function with an alias to a local name, and makes the aliases follow it.
fn rename_weak_targets(image: &mut Image) {
    let mut aliases = SecondaryMap::<NameId, Vec<NameId>>::new();
    for name in image.names.keys() {
        if let Some(target) = target_of(image, name).filter(|&target| is_weak(image, target)) {
            aliases[target].push(name);
        }
    }
    for function in image.functions.keys() {
        let weak = image.functions[function].name;
        let Some(aliases) = aliases.get(weak).filter(|aliases| !aliases.is_empty()) else { continue };
        let body = image.named(format!("{}.body", image.names[weak].text), SymbolKind::Function, Binding::Local);
        image.rename_function(function, body);
        aliases.iter().for_each(|&alias| image.names[alias].placement = Placement::Alias(body));
    }
}
