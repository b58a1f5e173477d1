-- A shop, with the features that PostgreSQL has of its own.
CREATE SCHEMA sales;
CREATE TYPE order_status AS ENUM ('open', 'paid', 'won''t pay');
CREATE DOMAIN percentage AS numeric(5, 2) CHECK (VALUE BETWEEN 0 AND 100);

CREATE TABLE tenants (
    id   uuid PRIMARY KEY,
    name text NOT NULL UNIQUE,
    settings jsonb NOT NULL,
    tags text[],
    home inet
);
CREATE TABLE people (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tenant_id  uuid NOT NULL REFERENCES tenants,
    email      varchar(120) NOT NULL,
    "user"     varchar(20),
    is_active  boolean NOT NULL DEFAULT true,
    born_on    date CHECK (born_on >= '1900-01-01'),
    deleted_at timestamp with time zone,
    photo      bytea,
    mentor_id  bigint REFERENCES people CHECK (mentor_id <> id),
    UNIQUE (tenant_id, id)
);
CREATE UNIQUE INDEX people_email ON people (tenant_id, lower(email)) WHERE deleted_at IS NULL;
CREATE TABLE departments (
    code    char(3) PRIMARY KEY,
    head_id bigint NOT NULL
);
CREATE TABLE employees (
    person_id       bigint PRIMARY KEY REFERENCES people,
    department_code char(3) NOT NULL REFERENCES departments,
    grade           varchar(1) CHECK (grade IN ('A', 'B', 'C')),
    badge           integer,
    UNIQUE NULLS NOT DISTINCT (department_code, badge)
);
ALTER TABLE departments ADD FOREIGN KEY (head_id) REFERENCES employees;
CREATE TABLE addresses (
    id         serial PRIMARY KEY,
    person_id  bigint NOT NULL REFERENCES people ON DELETE CASCADE,
    street     text NOT NULL CHECK (length(street) > 2),
    is_primary boolean NOT NULL
);
CREATE UNIQUE INDEX one_primary ON addresses (person_id) WHERE is_primary;
CREATE TABLE sales.orders (
    tenant_id          uuid NOT NULL REFERENCES tenants,
    number             integer NOT NULL CHECK (number > 0),
    person_id          bigint NOT NULL,
    billing_address_id integer REFERENCES addresses,
    status             order_status NOT NULL,
    discount           percentage,
    placed_at          timestamp NOT NULL DEFAULT now(),
    paid_at            timestamp,
    card               text,
    voucher            text,
    PRIMARY KEY (tenant_id, number),
    FOREIGN KEY (tenant_id, person_id) REFERENCES people (tenant_id, id),
    CHECK (paid_at >= placed_at),
    CHECK (num_nonnulls(card, voucher) = 1),
    CHECK ((status = 'paid') = (paid_at IS NOT NULL))
);
CREATE TABLE products (
    sku   varchar(12) PRIMARY KEY,
    price numeric(8, 2) NOT NULL CHECK (price >= 0),
    gross numeric GENERATED ALWAYS AS (price * 1.2) STORED
);
CREATE TABLE order_lines (
    tenant_id    uuid,
    order_number integer,
    sku          varchar(12) REFERENCES products,
    quantity     smallint NOT NULL CHECK (quantity >= 1 AND quantity <= 99),
    PRIMARY KEY (tenant_id, order_number, sku),
    FOREIGN KEY (tenant_id, order_number) REFERENCES sales.orders
);
CREATE TABLE "Related ""Products""" (
    first_sku  varchar(12) REFERENCES products,
    second_sku varchar(12) REFERENCES products,
    PRIMARY KEY (first_sku, second_sku),
    CHECK (first_sku <> second_sku)
);
COMMENT ON TABLE products IS 'What is for sale; see the catalogue.';
CREATE VIEW big_orders AS SELECT number FROM sales.orders;
CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
CREATE TABLE IF NOT EXISTS pg_temp.never_read (x int);
RETURN NEW;
END $$;
CREATE TRIGGER kept BEFORE DELETE ON products FOR EACH ROW EXECUTE FUNCTION keep();
