//! What must hold after every step. The checks read the files themselves, and try the papers for
//! real on a clone of the world.

use std::{
    collections::{BTreeSet, HashSet},
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::PathBuf,
    rc::Rc,
    sync::Arc,
};

use sparekey_crypto::{Bytes, Id, Key, SecretText};
use sparekey_engine::{
    Gathering,
    places::{PlaceKind, Places},
    recovery::{Route, SealedRoutes},
    vault::{Header, SealedVault, Snapshot},
};

use crate::{
    computer::{DAY, HOUR},
    folder::vault_files,
    server::USER,
    user::Paper,
    world::{BORROWED, World},
};

type Titles = BTreeSet<String>;
/// A vault file that the checks have opened.
pub type File = Rc<Snapshot>;

#[derive(Clone)]
pub enum Secret {
    Password(SecretText),
    Paper(Paper),
}

/// Something that a computer has said no longer works.
#[derive(Clone)]
pub struct Retired {
    pub on: usize,
    pub secret: Secret,
    pub edits_since: Vec<String>,
}

impl Retired {
    pub fn is_password(&self) -> bool {
        matches!(self.secret, Secret::Password(_))
    }

    fn opens(&self, header: &Header) -> bool {
        match &self.secret {
            Secret::Password(password) => header.open_password_slot(password).is_ok(),
            Secret::Paper(paper) => paper.fits(header),
        }
    }
}

/// What has been tried already, which holds until the keys, the papers or a guardian change.
#[derive(Default)]
pub struct Proof {
    state: u64,
    /// The saves that what is retired has been tried on.
    seen: HashSet<Bytes>,
    /// Copies that the papers opened.
    opened: Vec<File>,
    /// Edits that they brought back only by the whole procedure.
    brought_back: Titles,
    /// For each computer, the state in which its recovery centre was last taken at its word.
    pub centres: [u64; 4],
}

pub fn titles_in(copy: &File) -> Titles {
    copy.items().map(|item| item.title().to_owned()).collect()
}

impl World {
    pub fn check(&mut self, on: usize) {
        self.sit_at(BORROWED);
        let files = self.surviving_files();
        let present: Titles = files.iter().flat_map(titles_in).collect();
        let lost = &self.model.owed - &present;
        assert!(lost.is_empty(), "An acknowledged edit is lost: {lost:?}");
        let is_new = |file: &&File| self.proof.seen.insert(file.header().save_salt.clone());
        for file in files.iter().filter(is_new) {
            let titles = titles_in(file);
            let is_since =
                |retired: &&Retired| retired.edits_since.iter().any(|it| titles.contains(it));
            let opens =
                self.model.retired.iter().filter(is_since).any(|it| it.opens(file.header()));
            assert!(!opens, "Something retired opens what was saved since");
        }
        let has_guardian = self.kind.server || files.iter().any(has_gates);
        let mut state = DefaultHasher::new();
        (
            openings(&files),
            has_guardian.then_some(self.model.guardian_events),
            self.model.user.papers.len(),
        )
            .hash(&mut state);
        let state = state.finish();
        self.check_way_in(&files, state);
        self.check_centre(on, state);
    }

    /// With no password at all, the papers bring back every acknowledged edit.
    fn check_way_in(&mut self, files: &[File], state: u64) {
        if self.proof.state != state {
            (self.proof.state, self.proof.opened, self.proof.brought_back) =
                (state, Vec::new(), Titles::new());
        }
        let owed = self.model.owed.clone();
        let missing = |proof: &Proof| {
            let is_open =
                |file: &&File| proof.opened.iter().any(|it| it.key_of(file.header()).is_some());
            &(&owed - &files.iter().filter(is_open).flat_map(titles_in).collect())
                - &proof.brought_back
        };
        for file in files {
            if self.model.guardian_is_damaged || missing(&self.proof).is_empty() {
                return;
            }
            if self.model.user.opens_without_guardian(file.header()) {
                self.proof.opened.push(file.clone());
            }
        }
        if self.model.guardian_is_damaged || missing(&self.proof).is_empty() {
            return;
        }
        self.on_clone(|clone| {
            clone.tell("Trying the papers on each computer");
            clone.bring_everything_in_reach();
            for on in clone.living() {
                let path = clone.path(on);
                clone.clock.pass(HOUR);
                let gathering = clone.gather(on, &[], |engine| Gathering::recover(engine, &path));
                let opened = gathering.and_then(|gathering| clone.opened_by(&gathering));
                clone.proof.opened.extend(opened);
                if missing(&clone.proof).is_empty() {
                    break;
                }
            }
        });
        if missing(&self.proof).is_empty() {
            return;
        }
        self.proof.brought_back = self.on_clone(|clone| {
            clone.tell("Recovering everything, with no password");
            clone.model.user.remembered = 0;
            clone.kind.calm = false;
            // What a cancellation disabled works again after a month.
            clone.clock.pass(40 * DAY);
            clone.attend_everywhere();
            let mut open = clone.living();
            open.retain(|on| clone.computers[*on].engine.is_unlocked());
            let back: Titles = open.into_iter().flat_map(|on| clone.titles(on)).collect();
            assert!(
                owed.is_subset(&back),
                "Locked out: the papers do not bring back {:?}",
                &owed - &back
            );
            back
        });
    }

    /// The copy that a complete route opens.
    pub fn opened_by(&mut self, gathering: &Gathering) -> Option<File> {
        let attempt = gathering.attempt();
        attempt.verify().unwrap();
        let (generation, key) =
            (attempt.header().generation.id, attempt.factors.vault_key().unwrap());
        assert!(self.keys.get(&generation).is_none_or(|known| *known == key));
        self.surviving_files().into_iter().find(|file| file.header().generation.id == generation)
    }

    /// After an accident, only what still exists is owed.
    pub fn count_the_damage(&mut self, hit_a_guardian: bool) {
        self.sit_at(BORROWED);
        let files = self.surviving_files();
        self.model.owed = &self.model.owed & &files.iter().flat_map(titles_in).collect();
        self.model.guardian_events += 1;
        self.model.guardian_is_damaged |= hit_a_guardian && files.iter().any(has_gates);
    }

    /// Papers that are said to work already do so on the file.
    pub fn check_papers_work(&mut self, on: usize, papers: &[Paper]) {
        let header = Header::peek(&self.path(on)).unwrap();
        assert!(
            papers.iter().all(|paper| paper.fits(&header)),
            "Papers are shown that do not work"
        );
    }

    /// The user's confirmed papers on the side of a fork that they are about to keep.
    pub fn side_of_fork(&mut self, on: usize, source: &str, is_theirs: bool) -> Vec<Paper> {
        let file = match is_theirs {
            false => fs::read(self.path(on)).ok(),
            true if source.starts_with("https:") => self.server().file(),
            true => fs::read(source).ok(),
        };
        let Some(side) = file.and_then(|file| self.look_into(&file)) else { return Vec::new() };
        let setup: sparekey_engine::recovery::Setup = side.section("recovery").unwrap().unwrap();
        let (setup, mut papers) = (setup.confirmed(), self.model.user.papers.clone());
        papers.retain(|paper| {
            paper.kind.is_paper() && paper.ids.iter().any(|id| setup.factor(*id).is_some())
        });
        papers
    }

    /// Each works, unless a new one was `shown` or the vault no longer has that kind at all.
    pub fn check_chosen_papers_work(&mut self, on: usize, chosen: &[Paper], shown: &Route) {
        let (header, setup) =
            (Header::peek(&self.path(on)).unwrap(), self.engine(on).recovery_setup().unwrap());
        let was_shown = |paper: &Paper| {
            let newest = self.model.user.papers.iter().find(|newest| newest.kind == paper.kind);
            shown.contains(&paper.kind)
                || newest.is_some_and(|newest| {
                    setup
                        .of_kind(paper.kind)
                        .all(|it| it.added_at == self.now() && newest.ids.contains(&it.id()))
                })
        };
        for paper in chosen.iter().filter(|paper| setup.has(paper.kind) && !was_shown(paper)) {
            assert!(
                paper.fits(&header),
                "The chosen side's paper is dead after a join: {:?}",
                paper.kind
            );
        }
    }

    fn now(&self) -> i64 {
        sparekey_vault::Clock::now(&*self.clock)
    }

    /// What is said to be retired opens none of the places that are said to have the change.
    pub fn retire(&mut self, retired: Retired, places: &Places) {
        for (place, file) in self.places_in_step(retired.on, places) {
            assert!(
                !retired.opens(file.header()),
                "Something retired still opens a place: {place}"
            );
        }
        if let (Secret::Password(password), Some(server)) = (&retired.secret, &self.server)
            && !places.lags(PlaceKind::Server)
        {
            let arrival = self.computers[BORROWED].engine.arrival();
            let signed_in = arrival.sign_in(&server.address, &server.fingerprint(), USER, password);
            assert!(signed_in.is_err(), "Something retired still opens a place: signing in");
        }
        self.model.retired.insert(0, retired);
        self.model.retired.truncate(4);
    }

    /// After a sync that went well and asks nothing, the folder and the server have everything.
    pub fn check_in_step(&mut self, on: usize) {
        if self.engine(on).sync_question().unwrap().is_some() {
            return;
        }
        let (titles, own) = (self.titles(on), self.engine(on).vault().unwrap().header().clone());
        for (place, file) in self.places_in_step(on, &Places::default()) {
            let is_same = titles_in(&file) == titles && opening(file.header()) == opening(&own);
            assert!(is_same, "“In step” is false: {place}");
        }
    }

    pub fn places_in_step(&mut self, on: usize, places: &Places) -> Vec<(&'static str, File)> {
        let folder = self.computers[on].engine.sync_file(&self.path(on));
        let files = [
            ("this computer", fs::read(self.path(on)).ok()),
            (
                "the folder",
                folder
                    .filter(|_| !places.lags(PlaceKind::Folder))
                    .and_then(|file| fs::read(file).ok()),
            ),
            (
                "the server",
                self.server
                    .as_ref()
                    .filter(|_| !places.lags(PlaceKind::Server))
                    .and_then(|it| it.file()),
            ),
        ];
        files
            .into_iter()
            .filter_map(|(place, file)| Some((place, self.look_into(&file?)?)))
            .collect()
    }

    /// Whether another computer has made a security change that nothing within this one's reach
    /// shows. What this one says is then about a vault that has moved on.
    pub fn has_news_out_of_reach(&mut self, on: usize) -> bool {
        let mut in_reach: Vec<_> = vault_files(&self.folder(on)).into_values().collect();
        let reaches_server = !self.model.offline[on] && !self.model.server_is_down;
        in_reach.extend(
            self.server.iter().filter(|_| reaches_server).filter_map(|it| it.file()).map(Arc::new),
        );
        let seen: Vec<Id> = in_reach
            .iter()
            .filter_map(|file| Some(self.try_sealed(file)?.header().generation.id))
            .collect();
        self.sit_at(BORROWED);
        let files = self.surviving_files();
        let vault = self.computers[on].engine.vault().unwrap();
        files.iter().any(|it| {
            !vault.knows_key_of(it.header()) && !seen.contains(&it.header().generation.id)
        })
    }

    /// How the computers, the folder and the server differ, if they do.
    pub fn disagreement(&mut self) -> Option<String> {
        let mut first = None;
        for on in self.living() {
            for (place, file) in self.places_in_step(on, &Places::default()) {
                let state = (opening(file.header()), titles_in(&file));
                if !self.model.owed.is_subset(&state.1) {
                    return Some(format!(
                        "{place} of {on} lacks {:?}",
                        &self.model.owed - &state.1
                    ));
                }
                if *first.get_or_insert(state.clone()) != state {
                    return Some(format!("{place} of {on} differs"));
                }
            }
        }
        None
    }

    pub fn fingerprint(&mut self) -> BTreeSet<(Id, BTreeSet<Id>)> {
        openings(&self.surviving_files())
    }

    /// Also checks that each attachment is whole.
    pub fn titles(&self, on: usize) -> Titles {
        let vault = self.computers[on].engine.vault().unwrap();
        for item in vault.items() {
            for file in item.content().attachments {
                assert_eq!(*vault.read_attachment(file.id).unwrap(), item.title().as_bytes());
            }
        }
        vault.items().map(|item| item.title().to_owned()).collect()
    }

    /// On computers, in folders and on the server. Backups and saved copies do not count.
    fn surviving_files(&mut self) -> Vec<File> {
        let mut folders: BTreeSet<PathBuf> = BTreeSet::new();
        for on in self.living() {
            let home = &self.computers[on].home;
            let kept = ["review", "set-aside"]
                .map(|name| fs::read_dir(home.join(name)).into_iter().flatten());
            folders.extend(kept.into_iter().flatten().map(|entry| entry.unwrap().path()));
            folders.extend([home.clone(), self.folder(on)]);
        }
        let mut files: Vec<_> =
            folders.iter().flat_map(|it| vault_files(it).into_values()).collect();
        files.extend(self.model.carrier.cloud.values().cloned());
        files.extend(self.server.as_ref().and_then(|server| server.file()).map(Arc::new));
        files.iter().filter_map(|file| self.look_into(file)).collect()
    }

    /// `None` for a file that is not whole.
    pub fn look_into(&mut self, file: &[u8]) -> Option<File> {
        let sealed = self.try_sealed(file)?;
        let header = sealed.header().clone();
        if !self.opened.contains_key(&header.save_salt) {
            self.living().into_iter().for_each(|on| self.note_key(on));
            let known: Option<Key> = self.keys.get(&header.generation.id).cloned();
            let by_password = || {
                let mut passwords = self.model.user.all_passwords.iter();
                passwords.find_map(|password| Some(header.open_password_slot(password).ok()?.0))
            };
            let copy =
                Snapshot::open_with_key(sealed, known.or_else(by_password).unwrap()).unwrap();
            self.opened.insert(header.save_salt.clone(), Rc::new(copy));
        }
        self.opened.get(&header.save_salt).cloned()
    }

    pub fn sealed(&self, file: &[u8]) -> SealedVault {
        self.try_sealed(file).unwrap()
    }

    /// The checks read no attachment from it.
    pub fn try_sealed(&self, file: &[u8]) -> Option<SealedVault> {
        let attachments = u32::from_be_bytes(*file.get(18..)?.first_chunk()?) as usize;
        let start = file.get(..file.len().checked_sub(attachments)?)?;
        SealedVault::from_start(start, Arc::new(|_| Ok(Vec::new()))).ok()
    }
}

fn opening(header: &Header) -> (Id, BTreeSet<Id>) {
    (header.generation.id, header.factor_ids())
}

fn openings(files: &[File]) -> BTreeSet<(Id, BTreeSet<Id>)> {
    files.iter().map(|file| opening(file.header())).collect()
}

fn has_gates(file: &File) -> bool {
    let routes = SealedRoutes::read(file.header()).unwrap();
    routes.factors().iter().any(|factor| factor.kind.is_held_by_guardian())
}
