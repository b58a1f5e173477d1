PRAGMA foreign_keys = ON;
CREATE TABLE Team (
    TeamId    INTEGER PRIMARY KEY AUTOINCREMENT,
    Name      TEXT NOT NULL COLLATE NOCASE UNIQUE ON CONFLICT ABORT,
    CaptainId INTEGER NOT NULL REFERENCES Player (PlayerId),
    Motto
);
CREATE TABLE Player (
    PlayerId  INTEGER PRIMARY KEY,
    TeamId    INTEGER NOT NULL REFERENCES Team,
    [Shirt No] UNSIGNED BIG INT CHECK ([Shirt No] BETWEEN 1 AND 99),
    IsInjured INTEGER NOT NULL DEFAULT 0 CHECK (IsInjured IN (0, 1)),
    Foot      TEXT CHECK (Foot IN ("left", "right")),
    Code      TEXT NOT NULL CHECK (length(Code) = 5 AND Code = upper(Code)),
    UNIQUE (TeamId, [Shirt No])
);
CREATE TABLE "Match" (
    MatchId    INTEGER PRIMARY KEY,
    HomeTeamId INTEGER NOT NULL REFERENCES Team,
    AwayTeamId INTEGER NOT NULL REFERENCES Team,
    PlayedOn   DATE,
    Score      TEXT,
    Status     TEXT NOT NULL CHECK (Status = 'planned' OR Status = 'played'),
    CHECK (HomeTeamId <> AwayTeamId),
    CHECK ((PlayedOn IS NULL) = (Score IS NULL))
);
CREATE UNIQUE INDEX OnePlanned ON "Match" (HomeTeamId) WHERE Status = 'planned';
CREATE TABLE MatchPlayer (
    Id       INTEGER PRIMARY KEY,
    MatchId  INTEGER NOT NULL REFERENCES "Match",
    PlayerId INTEGER NOT NULL REFERENCES Player,
    UNIQUE (MatchId, PlayerId)
);
CREATE TABLE Setting (key TEXT PRIMARY KEY, value BLOB) WITHOUT ROWID;
CREATE TABLE Log (Message TEXT NOT NULL, LoggedAt DATETIME DEFAULT (datetime('now')));
CREATE INDEX ByTeam ON Player (TeamId);
CREATE VIEW Injured AS SELECT * FROM Player WHERE IsInjured;
CREATE TRIGGER Leaving AFTER DELETE ON Player BEGIN
    INSERT INTO Log (Message) VALUES (CASE WHEN OLD.IsInjured THEN 'hurt; gone' ELSE 'gone' END);
END;
