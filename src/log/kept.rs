//! The steps that closed branches needed, and the derivation that they make up.

use crate::base::{Error, Result};
use crate::bits::{IdVec, bytes_of, id, narrow};
use crate::calculus::Skeleton;
use crate::graph::Vertex;
use crate::proof::{Inference, LemmaId, Statement, Step, Steps, arity, premise_count};

id! {
    /// A kept step, and so the sub-proof above it.
    pub(super) struct KeptNode
}

#[derive(Clone, Copy, Debug)]
struct Links {
    /// Where the nodes of its premises start.
    premises: u32,
    /// For a lemma its id, and for another step the caller's tag.
    tag: u32,
}

/// A lemma that the host has stated.
#[derive(Clone, Debug)]
pub(super) struct KeptLemma {
    /// Its entry on the branch.
    pub entry: u32,
    /// How many vertices it was stated with, and where the first of them is.
    pub vertex_count: usize,
    pub first_vertex: Vertex,
    pub tag: u32,
    pub proved: Option<Proved>,
}

/// A lemma, cut down to what its proof needed.
#[derive(Clone, Debug)]
pub(super) struct Proved {
    pub statement: Statement<'static>,
    /// For each of the statement's own vertices, which of those that it was stated with it is.
    pub vertices: Vec<u32>,
    pub proof: KeptNode,
}

/// Sub-proofs, with vertices as the search numbered them. They are built from the leaves down.
#[derive(Debug, Default)]
pub(super) struct Kept {
    steps: Steps,
    links: IdVec<KeptNode, Links>,
    premises: Vec<KeptNode>,
    pub lemmas: IdVec<LemmaId, KeptLemma>,
    /// The lemmas that stand alone, in the order in which they were proved.
    pub library: Vec<LemmaId>,
    pub statement_words: usize,
}

/// A derivation's steps, and where their parts came from.
#[derive(Debug, Default)]
pub(crate) struct Written {
    pub steps: Steps,
    /// For each fresh vertex, the tag of its step plus its number there.
    pub fresh_tags: Vec<u32>,
    /// For each lemma, the id that the log knew it by.
    pub lemmas: Vec<LemmaId>,
}

/// A premise that is still to be written.
#[derive(Clone, Copy, Debug)]
struct Waiting {
    parent: KeptNode,
    premise: usize,
    /// At the parent's conclusion.
    vertex_count: u32,
    usable_lemmas: u32,
}

impl Kept {
    pub fn len(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub fn push(
        &mut self,
        step: Step<'_>,
        tag: u32,
        earlier: &[KeptNode],
        last: Option<KeptNode>,
    ) -> Result<KeptNode> {
        let premises = narrow(self.premises.len(), "steps")?;
        self.steps.push(step)?;
        self.premises.extend_from_slice(earlier);
        self.premises.extend(last);
        Ok(self.links.push(Links { premises, tag }))
    }

    /// Drops the nodes from `len` on, to which nothing may refer.
    pub fn truncate(&mut self, len: usize) {
        if let Some(first) = self.links.get(len) {
            self.premises.truncate(first.premises as usize);
            self.links.raw().truncate(len);
            self.steps.truncate(len);
        }
    }

    pub fn clear(&mut self) {
        self.truncate(0);
        self.lemmas.raw().clear();
        self.library.clear();
        self.statement_words = 0;
    }

    pub fn bytes(&self) -> usize {
        let nodes = self.steps.bytes() + self.links.bytes() + bytes_of(&self.premises);
        let statements = self.statement_words * size_of::<u32>();
        nodes + self.lemmas.bytes() + bytes_of(&self.library) + statements
    }

    #[inline]
    fn premise(&self, node: KeptNode, premise: usize) -> KeptNode {
        self.premises[self.links[node].premises as usize + premise]
    }

    /// For each lemma, whether it stands alone and the proof at `root` uses it, directly or not.
    fn used_lemmas(&self, skeleton: &Skeleton, root: KeptNode) -> Result<IdVec<LemmaId, bool>> {
        let mut is_used = IdVec::from(vec![false; self.lemmas.len()]);
        let mut pending = Vec::from_iter((!self.library.is_empty()).then_some(root));
        while let Some(node) = pending.pop() {
            let inference = self.steps.at(node.index()).inference;
            if let Inference::Use(lemma) = inference
                && let Some(proved) = &self.lemmas[lemma].proved
                && proved.statement.stands_alone()
                && !std::mem::replace(&mut is_used[lemma], true)
            {
                pending.push(proved.proof);
            }
            let premises = 0..premise_count(skeleton, inference)?;
            pending.extend(premises.map(|premise| self.premise(node, premise)));
        }
        Ok(is_used)
    }

    /// The proof at `root` of a goal with so many vertices, after the lemmas that it uses.
    pub fn write(
        &self,
        skeleton: &Skeleton,
        root: KeptNode,
        goal_vertices: usize,
    ) -> Result<Written> {
        let mut writer = Writer {
            kept: self,
            skeleton,
            written: Written::default(),
            numbers: Vec::new(),
            lemma_numbers: vec![None; self.lemmas.len()].into(),
            vertices: Vec::new(),
            waiting: Vec::new(),
        };
        let is_used = self.used_lemmas(skeleton, root)?;
        let mut usable = 0;
        for &id in self.library.iter().filter(|&&id| is_used[id]) {
            let lemma = &self.lemmas[id];
            let Some(proved) = &lemma.proved else {
                continue;
            };
            writer.written.steps.push(proved.statement.step())?;
            writer.written.lemmas.push(id);
            for (number, &stated) in (0..).zip(&proved.vertices) {
                writer.set_number(lemma.first_vertex.index() + stated as usize, number);
                writer.written.fresh_tags.push(lemma.tag + stated);
            }
            writer.write_tree(proved.proof, proved.vertices.len() as u32, usable)?;
            writer.lemma_numbers[id] = Some(LemmaId(usable));
            usable += 1;
        }
        (0..goal_vertices).for_each(|vertex| writer.set_number(vertex, vertex as u32));
        writer.write_tree(root, goal_vertices as u32, usable)?;
        Ok(writer.written)
    }
}

/// Writes sub-proofs in pre-order, and numbers what is left of their vertices and lemmas.
struct Writer<'a> {
    kept: &'a Kept,
    skeleton: &'a Skeleton,
    written: Written,
    /// For each vertex of the search, its position on the branch that is being written.
    numbers: Vec<Vertex>,
    lemma_numbers: IdVec<LemmaId, Option<LemmaId>>,
    vertices: Vec<Vertex>,
    waiting: Vec<Waiting>,
}

impl Writer<'_> {
    #[inline]
    fn set_number(&mut self, vertex: usize, number: u32) {
        if self.numbers.len() <= vertex {
            self.numbers.resize(vertex + 1, Vertex::ABSENT);
        }
        self.numbers[vertex] = Vertex(number);
    }

    /// A step that strayed outside its lemma may get any number. The checker turns that down.
    #[inline]
    fn number(&self, vertex: Vertex) -> Vertex {
        let number = self.numbers.get(vertex.index());
        number.copied().unwrap_or(Vertex::ABSENT)
    }

    fn write_tree(&mut self, root: KeptNode, vertex_count: u32, usable_lemmas: u32) -> Result<()> {
        self.write_step(root, vertex_count, usable_lemmas)?;
        while let Some(Waiting {
            parent,
            premise,
            mut vertex_count,
            mut usable_lemmas,
        }) = self.waiting.pop()
        {
            let step = self.kept.steps.at(parent.index());
            match step.inference {
                Inference::Rule(rule) => {
                    let rule = &self.skeleton.rules[rule.index()];
                    let gained = rule.extension(premise).fresh().len();
                    for offset in 0..gained {
                        let first = step.vertices[rule.constraint().vertex_count()];
                        self.set_number(first.index() + offset, vertex_count);
                        vertex_count += 1;
                    }
                }
                Inference::Lemma if premise == 1 => {
                    let lemma = LemmaId(self.kept.links[parent].tag);
                    self.lemma_numbers[lemma] = Some(LemmaId(usable_lemmas));
                    usable_lemmas += 1;
                }
                _ => {}
            }
            self.write_step(
                self.kept.premise(parent, premise),
                vertex_count,
                usable_lemmas,
            )?;
        }
        Ok(())
    }

    #[inline]
    fn write_step(&mut self, node: KeptNode, vertex_count: u32, usable_lemmas: u32) -> Result<()> {
        let step = self.kept.steps.at(node.index());
        let tag = self.kept.links[node].tag;
        let premises = (0..premise_count(self.skeleton, step.inference)?).rev();
        self.waiting.extend(premises.map(|premise| Waiting {
            parent: node,
            premise,
            vertex_count,
            usable_lemmas,
        }));
        let (inference, fresh) = match step.inference {
            Inference::Lemma => return self.write_statement(LemmaId(tag)),
            Inference::Use(lemma) => {
                let unknown =
                    || Error::invalid("`use`: the lemma is not proved further down this branch");
                (
                    Inference::Use(self.lemma_numbers[lemma].ok_or_else(unknown)?),
                    0,
                )
            }
            other => (other, arity(self.skeleton, other)?.fresh as u32),
        };
        self.vertices.clear();
        for &old in &step.vertices[..step.vertices.len() - fresh as usize] {
            self.vertices.push(self.number(old));
        }
        for offset in 0..fresh {
            self.vertices.push(Vertex(vertex_count + offset));
            self.written.fresh_tags.push(tag + offset);
        }
        let step = Step::new(inference, &self.vertices, step.bindings);
        self.written.steps.push(step)
    }

    fn write_statement(&mut self, lemma: LemmaId) -> Result<()> {
        let facts = self.kept.lemmas[lemma].proved.iter();
        let facts = facts.flat_map(|proved| proved.statement.facts());
        let renumbered = facts.map(|(vertex, fact)| (self.number(vertex), fact));
        let statement = Statement::in_context(renumbered);
        self.written.lemmas.push(lemma);
        self.written.steps.push(statement.step())
    }
}
