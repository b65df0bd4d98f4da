//! Enters a module's top-level binders, and renames its declarations.

use std::mem;

use lazyvm_syntax::ast::{
    BindingKind, Bindings, ClassDecl, Constructor, ConstructorStyle, DataDecl, Deriving,
    FixityDecl, InstanceHead, Module, Signature, Type, TypeBinder, TypeDecl, TypeDeclKind,
    TypeKind,
};
use lazyvm_syntax::{Diagnostic, Extension, GlobalName, Ident, Name, Namespace, Symbol, known};
use rustc_hash::FxHashMap;

use crate::Renamer;
use crate::bindings::{Owners, defined_twice, for_each_binder};
use crate::entity::{Entity, Sort};
use crate::globals::{duplicate, qualifier_of};
use crate::graph::group;
use crate::records::repeated_labels;
use crate::suggest::did_you_mean;

impl Renamer<'_> {
    /// Enters all that `module` declares. Takes out its types and classes, and returns them.
    pub(crate) fn declare_all(&mut self, module: &mut Module) -> Vec<TypeDecl> {
        let mut types: Vec<TypeDecl> = module.type_groups.drain(..).flatten().collect();
        let class_fixities = types.iter().flat_map(|decl| match &decl.kind {
            TypeDeclKind::Class(class) => class.body.fixities.as_slice(),
            _ => &[],
        });
        self.globals.fixities =
            self.fixities(module.bindings.fixities.iter().chain(class_fixities));
        if self.extensions.has(Extension::DuplicateRecordFields) {
            self.globals.repeated_labels = repeated_labels(&types, module);
        }
        types.iter_mut().for_each(|decl| self.declare_type(decl));
        self.declare_data_instances(None, &mut module.family_instances);
        for instance in &mut module.instances {
            self.declare_data_instances(Some(instance.head.class), &mut instance.families);
        }
        for foreign in &mut module.foreigns {
            self.declare(&mut foreign.name, Sort::Variable, None, Vec::new());
        }
        self.declare_values(&mut module.bindings);
        self.top_level_fixities(&mut module.bindings.fixities);
        types
    }

    pub(crate) fn rename_declarations(&mut self, module: &mut Module, types: Vec<TypeDecl>) {
        module.type_groups = self.type_declarations(types);
        for instance in &mut module.instances {
            let class = self.instance_head(&mut instance.head, None);
            self.family_instances(class, &instance.head.forall, &mut instance.families);
            self.methods(class, &instance.head.forall, &mut instance.body, &[]);
        }
        self.family_instances(None, &[], &mut module.family_instances);
        for deriving in &mut module.derivings {
            self.instance_head(&mut deriving.head, deriving.via.as_mut());
        }
        module
            .defaults
            .iter_mut()
            .for_each(|default| self.types(&mut default.types));
        module
            .foreigns
            .iter_mut()
            .for_each(|foreign| self.signature_type(&mut foreign.ty));
        for name in module.bindings.sufficient.iter_mut().flatten() {
            if name.name.as_global().is_none() {
                self.global(Namespace::Value, name);
            }
        }
        self.declared_bindings(&mut module.bindings);
    }

    fn declare(
        &mut self,
        name: &mut Ident,
        sort: Sort,
        parent: Option<GlobalName>,
        fields: Vec<Symbol>,
    ) {
        if let Err(first) = self.globals.declare(*name, sort, parent, fields) {
            self.errors
                .push(duplicate("is defined more than once", *name, first));
        }
        name.name = self.globals.name(sort.namespace(), name.symbol()).into();
    }

    fn declare_type(&mut self, decl: &mut TypeDecl) {
        let sort = if matches!(decl.kind, TypeDeclKind::Class(_)) {
            Sort::Class
        } else {
            Sort::Type
        };
        self.declare(&mut decl.name, sort, None, Vec::new());
        let parent = Some(decl.name.global());
        match &mut decl.kind {
            TypeDeclKind::Data(data) => self.declare_constructors(parent, data),
            TypeDeclKind::Synonym(_) | TypeDeclKind::Family(_) => {}
            TypeDeclKind::Class(class) => {
                for family in &mut class.families {
                    self.declare(&mut family.name, Sort::Type, parent, Vec::new());
                }
                for method in &mut class.methods {
                    self.declare(&mut method.name, Sort::Method, parent, Vec::new());
                }
            }
        }
    }

    pub(crate) fn declare_constructors(&mut self, parent: Option<GlobalName>, data: &mut DataDecl) {
        // Constructors of one type may share a field. This has the last one to mention each.
        let mut holders = FxHashMap::default();
        let sort = if self.extensions.has(Extension::FieldSelectors) {
            Sort::Field
        } else {
            Sort::Label
        };
        let owner = data.constructors.first().map(|first| first.name.symbol());
        for (index, constructor) in data.constructors.iter_mut().enumerate() {
            let mut fields = Vec::new();
            for name in constructor
                .fields
                .iter_mut()
                .filter_map(|field| field.name.as_mut())
            {
                if let Some(owner) = owner
                    && (sort == Sort::Label
                        || self.globals.repeated_labels.contains(&name.symbol()))
                {
                    name.name = Name::unqualified(known::hidden_field(name.symbol(), owner));
                }
                fields.push(name.symbol());
                match holders.insert(name.symbol(), index) {
                    Some(holder) if holder != index => self.declared_binder(name),
                    _ => self.declare(name, sort, parent, Vec::new()),
                }
            }
            self.declare(&mut constructor.name, Sort::Constructor, parent, fields);
        }
    }

    /// Pattern synonyms come first, since a wildcard among the other bindings may need their fields.
    fn declare_values(&mut self, bindings: &mut Bindings) {
        for binding in bindings.iter() {
            if let BindingKind::PatternSynonym(synonym) = &binding.kind {
                let fields = if synonym.style == ConstructorStyle::Record {
                    synonym.params.as_slice()
                } else {
                    &[]
                };
                for mut field in fields.iter().copied() {
                    self.declare(&mut field, Sort::PatternSynonymField, None, Vec::new());
                }
                let fields = fields.iter().map(|field| field.symbol()).collect();
                self.declare(&mut { synonym.name }, Sort::PatternSynonym, None, fields);
            }
        }
        self.expand_binding_wildcards(bindings);
        for binding in bindings
            .iter()
            .filter(|binding| !matches!(binding.kind, BindingKind::PatternSynonym(_)))
        {
            for_each_binder(binding, |name| {
                if let Err(first) = self.globals.declare(name, Sort::Variable, None, Vec::new()) {
                    self.errors.push(defined_twice(binding, name, first));
                }
            });
        }
    }

    fn top_level_fixities(&mut self, fixities: &mut [FixityDecl]) {
        for FixityDecl { name, .. } in fixities {
            let own = |namespace| self.globals.own((namespace, name.symbol()));
            match own(Namespace::Value).or_else(|| own(Namespace::Type)) {
                Some(declared) => name.name = declared.entity.name.into(),
                None => self.no_definition("fixity declaration", *name, []),
            }
        }
    }

    /// Renames type and class declarations, and groups them by the dependencies of their kinds.
    fn type_declarations(&mut self, mut decls: Vec<TypeDecl>) -> Vec<Vec<TypeDecl>> {
        let owners: Owners = decls
            .iter()
            .enumerate()
            .flat_map(|(index, decl)| {
                decl.with_families()
                    .map(move |it| (it.name.symbol(), index))
            })
            .collect();
        let mut edges = Vec::with_capacity(decls.len());
        for decl in &mut decls {
            self.type_uses.clear();
            decl.signature
                .iter_mut()
                .for_each(|kind| self.signature_type(kind));
            self.scoped(|this| this.type_declaration(decl));
            let variables = decl.variables();
            match &mut decl.kind {
                TypeDeclKind::Data(data) => {
                    (data.constructors.iter_mut()).for_each(|it| self.constructor(&variables, it))
                }
                TypeDeclKind::Family(family) => {
                    (family.equations.iter_mut()).for_each(|all| self.type_equations(None, all))
                }
                _ => {}
            }
            edges.push(
                mem::take(&mut self.type_uses)
                    .iter()
                    .filter_map(|name| owners.get(name).copied())
                    .collect(),
            );
            self.instances_and_defaults(decl);
        }
        group(decls, &edges).map(|(group, _)| group).collect()
    }

    fn type_declaration(&mut self, decl: &mut TypeDecl) {
        let implicit = self.quantifying(|this| {
            this.bind_type_variables(&mut decl.params);
            let kind = match &mut decl.kind {
                TypeDeclKind::Data(data) => data.result_kind.as_mut(),
                TypeDeclKind::Family(family) => family.result_kind.as_mut(),
                TypeDeclKind::Synonym(Type {
                    kind: TypeKind::Annotated(_, kind),
                    ..
                }) => Some(&mut **kind),
                _ => None,
            };
            kind.into_iter().for_each(|kind| this.ty(kind));
        });
        decl.kind_variables = implicit.into_iter().map(TypeBinder::from).collect();
        match &mut decl.kind {
            TypeDeclKind::Data(data) => self.types(&mut data.context),
            TypeDeclKind::Synonym(Type {
                kind: TypeKind::Annotated(body, _),
                ..
            }) => self.ty(body),
            TypeDeclKind::Synonym(body) => self.ty(body),
            TypeDeclKind::Class(class) => self.class(decl.name.global(), class),
            TypeDeclKind::Family(family) => family
                .injective
                .iter_mut()
                .for_each(|it| self.type_variable(it)),
        }
    }

    pub(crate) fn deriving_clauses(&mut self, variables: &[TypeBinder], data: &mut DataDecl) {
        for Deriving { class, via, .. } in &mut data.deriving {
            self.scoped(|this| {
                this.rebind(variables);
                let types = via.iter_mut().chain([&mut class.ty]);
                class.implicit = this.quantifying(|this| types.for_each(|ty| this.ty(ty)));
            });
        }
    }

    /// The parts of a declaration that have no bearing on its kind.
    fn instances_and_defaults(&mut self, decl: &mut TypeDecl) {
        let variables = decl.variables();
        match &mut decl.kind {
            TypeDeclKind::Data(data) => self.deriving_clauses(&variables, data),
            TypeDeclKind::Synonym(_) | TypeDeclKind::Family(_) => {}
            TypeDeclKind::Class(class) => {
                self.type_equations(Some(decl.name.global()), &mut class.family_defaults);
                self.top_level_fixities(&mut class.body.fixities);
                self.methods(
                    Some(decl.name.global()),
                    &variables,
                    &mut class.body,
                    &Vec::from_iter(class.methods.iter().chain(&class.default_signatures)),
                );
            }
        }
    }

    pub(crate) fn constructor(&mut self, params: &[TypeBinder], constructor: &mut Constructor) {
        let Constructor {
            forall,
            context,
            fields,
            result,
            ..
        } = constructor;
        let is_gadt = result.is_some();
        let types = context
            .iter_mut()
            .chain(fields.iter_mut().map(|field| &mut field.ty))
            .chain(result);
        self.scoped(|this| {
            if is_gadt {
                return this.forall_or_implicit(forall, types);
            }
            this.rebind(params);
            this.bind_type_variables(forall);
            types.for_each(|ty| this.ty(ty));
        });
    }

    /// Renames `types` under `forall`. If that is empty, fills it with their free variables.
    pub(crate) fn forall_or_implicit<'t>(
        &mut self,
        forall: &mut Vec<TypeBinder>,
        types: impl Iterator<Item = &'t mut Type>,
    ) {
        let rename = |this: &mut Self| types.for_each(|ty| this.ty(ty));
        if forall.is_empty() {
            *forall = self
                .quantifying(rename)
                .into_iter()
                .map(TypeBinder::from)
                .collect();
        } else {
            self.bind_type_variables(forall);
            rename(self);
        }
    }

    fn class(&mut self, name: GlobalName, class: &mut ClassDecl) {
        self.types(&mut class.superclasses);
        class
            .families
            .iter_mut()
            .for_each(|it| self.associated_family(it));
        for dependency in &mut class.dependencies {
            dependency
                .from
                .iter_mut()
                .chain(&mut dependency.to)
                .for_each(|param| self.type_variable(param));
        }
        class
            .methods
            .iter_mut()
            .for_each(|method| self.signature_type(&mut method.ty));
        self.signatures(&mut class.default_signatures);
        class
            .default_signatures
            .iter_mut()
            .for_each(|signature| self.method(name, &mut signature.name));
        (class.body.sufficient.iter_mut().flatten()).for_each(|method| self.method(name, method));
    }

    /// Returns the class, if it is one.
    fn instance_head(
        &mut self,
        head: &mut InstanceHead,
        via: Option<&mut Type>,
    ) -> Option<GlobalName> {
        self.scoped(|this| {
            this.forall_or_implicit(
                &mut head.forall,
                head.context.iter_mut().chain(&mut head.args).chain(via),
            )
        });
        let sort = match head.class.name {
            Name::Global(_) => Sort::Type,
            _ => self.global(Namespace::Type, &mut head.class)?.sort,
        };
        if sort != Sort::Class {
            let message = format!(
                "`{}` is not a class, so it cannot have instances",
                head.class
            );
            self.errors
                .push(Diagnostic::error(head.class.span, message));
            return None;
        }
        Some(head.class.global())
    }

    /// Renames the body of a class or instance whose head binds `variables`. Of the signatures that a
    /// class has `declared` for a method, the last scopes over its default.
    fn methods(
        &mut self,
        class: Option<GlobalName>,
        variables: &[TypeBinder],
        body: &mut Bindings,
        declared: &[&Signature],
    ) {
        let declared = FxHashMap::from_iter(declared.iter().map(|&it| (it.name.symbol(), it)));
        let mut spans = Vec::new();
        let mut owners = Owners::default();
        for binding in body.iter() {
            for_each_binder(binding, |name| {
                if let Some(first) = owners.insert(name.symbol(), spans.len()) {
                    self.errors.push(defined_twice(binding, name, spans[first]));
                }
                spans.push(name.span);
            });
        }
        // A stray method is reported once, at its definition.
        let resolve = |_: &mut Self, name: &mut Ident| {
            if let Some(class) = class {
                name.name = GlobalName::value(class.module, name.symbol()).into();
            }
        };
        let start = self.type_variables.mark();
        self.rebind(variables);
        let signed = self.annotations(body, &owners, resolve);
        self.type_variables.leave(start);

        let Bindings {
            groups, signatures, ..
        } = body;
        for binding in groups.iter_mut().flat_map(|group| &mut group.bindings) {
            let BindingKind::Function { name, clauses } = &mut binding.kind else {
                continue;
            };
            if let Some(class) = class {
                self.method(class, name);
            }
            let own = signed.get(&name.symbol()).map(|&index| &signatures[index]);
            let signature = own.or_else(|| declared.get(&name.symbol()).copied());
            self.under_binders(variables, |this| {
                this.under_signature(signature.map(|signature| &signature.ty), |this| {
                    this.clauses(clauses)
                });
            });
        }
    }

    /// Resolves a method of `class`, which may be in scope under any qualifier.
    fn method(&mut self, class: GlobalName, name: &mut Ident) {
        let is_method = |entity: &Entity| entity.parent == Some(class);
        // Only a splice can qualify it.
        let exact = qualifier_of(name.name).and_then(|it| {
            self.globals
                .resolve(Some(it), (Namespace::Value, name.symbol()))
                .ok()
        });
        if let Some(method) = (exact.filter(|it| is_method(it)))
            .or_else(|| self.globals.find_value(name.symbol(), is_method))
        {
            name.name = method.name.into();
            return;
        }
        let mut error = Diagnostic::error(
            name.span,
            format!("`{name}` is not a visible method of class `{}`", class.name),
        );
        if self.worth_advice() {
            let (globals, tables) = (&self.globals, self.globals.tables);
            let imported: Vec<_> = globals
                .imports
                .iter()
                .flat_map(|import| import.entities(tables))
                .collect();
            let methods = globals
                .own_entities()
                .chain(&imported)
                .filter(|entity| entity.parent == Some(class));
            error.notes.extend(did_you_mean(
                name.symbol(),
                methods.map(|method| method.name.name),
            ));
            let has_it = |&module: &Symbol| {
                tables
                    .export(module, Namespace::Value, name.symbol())
                    .is_some_and(|it| it.parent == Some(class))
            };
            let exporter = tables
                .exporters(Namespace::Value, name.symbol())
                .into_iter()
                .find(has_it);
            error.notes.extend(
                exporter.map(|module| format!("add `import {module} ({}(..))`", class.name)),
            );
        }
        self.errors.push(error);
    }
}
