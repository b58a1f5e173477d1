-- A lending library, for PostgreSQL. It has two faults; docs/sql.md shows how to find them.

CREATE TYPE copy_condition AS ENUM ('new', 'good', 'worn');

CREATE TABLE members (
    id          serial PRIMARY KEY,
    name        varchar(80) NOT NULL,
    card_number integer NOT NULL,
    email       varchar(120) UNIQUE,
    is_blocked  boolean NOT NULL DEFAULT false
);

CREATE TABLE authors (
    id   serial PRIMARY KEY,
    name varchar(80) NOT NULL
);

CREATE TABLE books (
    id    serial PRIMARY KEY,
    title varchar(200) NOT NULL,
    pages integer CHECK (pages > 0)
);

CREATE TABLE book_authors (
    book_id   integer REFERENCES books,
    author_id integer REFERENCES authors,
    PRIMARY KEY (book_id, author_id)
);

CREATE TABLE copies (
    id        serial PRIMARY KEY,
    book_id   integer NOT NULL REFERENCES books,
    condition copy_condition NOT NULL
);

CREATE TABLE loans (
    id        serial PRIMARY KEY,
    member_id integer REFERENCES members,
    copy_id   integer NOT NULL REFERENCES copies,
    lent_on   date NOT NULL,
    due_on    date NOT NULL,
    CHECK (lent_on < due_on)
);
